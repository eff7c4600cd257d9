package dev.afterglow.ledger;

/**
 * What evidence proves: that a validator cast two conflicting votes, or signed two checkpoints, for one slot. Many
 * different bytes prove one offence, and those about checkpoints may name any epoch in which the offender was a member.
 * So remember the offender, or the offender and the slot, to punish it only once.
 *
 * @param validator the offender, with the stake that it had in that epoch
 */
public record Offence(Validator validator, long epoch, long slot) {}
