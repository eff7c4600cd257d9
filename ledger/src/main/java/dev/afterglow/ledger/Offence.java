package dev.afterglow.ledger;

/**
 * What evidence proves: that a validator cast two conflicting votes in one slot.
 *
 * @param validator the offender, with the stake that it had in that epoch
 */
public record Offence(Validator validator, long epoch, long slot) {}
