package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.accounts.AccountsApplication;
import dev.afterglow.ledger.accounts.AccountsState;
import dev.afterglow.ledger.accounts.AccountsView;
import dev.afterglow.ledger.accounts.Address;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Proof of stake. A validator's stake is what genesis gave it plus what accounts have bonded to it. A bond stays at risk
 * until the unbonding time has passed since it last counted, and evidence forfeits all that is at risk.
 */
public final class Staking extends AccountsApplication {
    private static final Address LOCKED = Address.keyless("staking bonds");
    private static final Address BURNED = Address.keyless("staking burned");
    private static final String UNBONDING = "unbonding-seconds";
    private static final String SLASH = "slash ";
    private static final String WEEK = "604800";
    private static final int MOST_VALIDATORS = 100;
    private static final int REWARD_DIVISOR = 10;

    @Override
    public String name() {
        return "staking";
    }

    @Override
    protected void setUp(AccountsState state, Map<String, String> settings) {
        settings.keySet().forEach(key -> require(key.equals(UNBONDING), "unknown setting '" + key + "'"));
        state.put(UNBONDING, Long.toString(number(settings.getOrDefault(UNBONDING, WEEK))));
        state.put("epoch", Long.toString(state.epoch()));
    }

    @Override
    protected void execute(Address sender, byte[] payload, AccountsState state) {
        countHandovers(state);
        String text = new String(payload, UTF_8);
        if (text.startsWith(SLASH)) {
            // Evidence follows as it is, since in base64 not all of it would fit a transaction.
            slash(sender, Arrays.copyOfRange(payload, SLASH.length(), payload.length), state);
            return;
        }
        String[] words = text.strip().split("\\s+", -1);
        switch (words[0] + "/" + (words.length - 1)) {
            case "join/3" -> join(sender, newcomer(words[1], words[2], number(words[3])), state);
            case "bond/2" -> bond(sender, member(words[1], state), number(words[2]), state);
            case "unbond/2" -> unbond(sender, words[1], number(words[2]), state);
            case "withdraw/1" -> withdraw(sender, words[1], state);
            default ->
                throw new RefusedException(
                        "send 'join IDENTITY HOST:PORT AMOUNT', 'bond ID AMOUNT', 'unbond ID AMOUNT',"
                                + " 'withdraw ID' or 'slash EVIDENCE'");
        }
    }

    @Override
    protected void afterBlock(AccountsState state) {
        countHandovers(state);
    }

    /** Answers "validators" with the set that the bonds so far make, and "bonds ID" with what is locked for one member. */
    @Override
    protected byte[] answer(byte[] request, AccountsView state) {
        String[] words = new String(request, UTF_8).strip().split("\\s+", -1);
        if (words.length == 2 && words[0].equals("bonds")) {
            return Long.toString(read(state, "locked/" + words[1])).getBytes(UTF_8);
        }
        require(words.length == 1 && words[0].equals("validators"), "ask 'validators' or 'bonds ID'");
        return state.pendingValidators().stream()
                .map(member -> member.id() + " " + member.stake())
                .collect(Collectors.joining("\n"))
                .getBytes(UTF_8);
    }

    private static void join(Address owner, Validator newcomer, AccountsState state) {
        require(state.get("slashed/" + newcomer.id()) == null, "this validator was slashed");
        List<Validator> set = new ArrayList<>(state.pendingValidators());
        require(set.size() < MOST_VALIDATORS, "the set is full");
        set.add(newcomer);
        state.setValidators(set);
        lock(owner, newcomer.id(), newcomer.stake(), state);
        state.setResult(newcomer.id());
    }

    private static void bond(Address owner, Validator member, long amount, AccountsState state) {
        require(state.get("slashed/" + member.id()) == null, "this validator was slashed");
        lock(owner, member.id(), amount, state);
        setStake(member, Math.addExact(member.stake(), amount), state);
    }

    private static void lock(Address owner, String id, long amount, AccountsState state) {
        state.transfer(owner, LOCKED, amount);
        add(state, "bonded/" + id + "/" + owner, amount);
        add(state, "locked/" + id, amount);
        state.emit("bonded", "validator", id, "owner", owner.toString(), "amount", Long.toString(amount));
    }

    private static void unbond(Address owner, String id, long amount, AccountsState state) {
        String bond = id + "/" + owner;
        require(state.get("slashed/" + id) == null, "this validator was slashed");
        require(amount <= read(state, "bonded/" + bond), "you have bonded only " + read(state, "bonded/" + bond));
        Validator member = member(id, state);
        setStake(member, member.stake() - amount, state);
        add(state, "bonded/" + bond, -amount);
        add(state, "leaving/" + bond, amount);
        // The stake still votes in this epoch and the next.
        state.put("leaves-at/" + bond, Long.toString(read(state, "handovers") + 2));
        state.emit("unbonded", "validator", id, "owner", owner.toString(), "amount", Long.toString(amount));
    }

    private static void withdraw(Address owner, String id, AccountsState state) {
        String bond = id + "/" + owner;
        long amount = read(state, "leaving/" + bond);
        require(state.get("slashed/" + id) == null, "this validator was slashed");
        require(amount > 0, "you have nothing unbonding");
        String left = state.get("handover/" + read(state, "leaves-at/" + bond));
        require(left != null, "the stake still votes");
        long millisAtRisk = state.time().toEpochMilli() - Long.parseLong(left);
        require(millisAtRisk / 1000 >= read(state, UNBONDING), "the unbonding time has not passed");
        state.delete("leaving/" + bond);
        state.delete("leaves-at/" + bond);
        add(state, "locked/" + id, -amount);
        state.transfer(LOCKED, owner, amount);
    }

    /** Many different bytes prove one offence, so it is the offender that is remembered. */
    private static void slash(Address reporter, byte[] evidence, AccountsState state) {
        String id = state.checkEvidence(evidence).validator().id();
        require(state.get("slashed/" + id) == null, "this validator was slashed");
        long forfeit = read(state, "locked/" + id);
        state.put("slashed/" + id, Long.toString(forfeit));
        state.delete("locked/" + id);
        state.transfer(LOCKED, reporter, forfeit / REWARD_DIVISOR);
        state.transfer(LOCKED, BURNED, forfeit - forfeit / REWARD_DIVISOR);
        List<Validator> others = state.pendingValidators().stream()
                .filter(member -> !member.id().equals(id))
                .toList();
        if (!others.isEmpty()) state.setValidators(others);
        state.emit("slashed", "validator", id, "reporter", reporter.toString(), "amount", Long.toString(forfeit));
    }

    /** A validator without stake leaves the set. */
    private static void setStake(Validator member, long stake, AccountsState state) {
        List<Validator> set = new ArrayList<>(state.pendingValidators());
        if (stake == 0) set.remove(member);
        else set.set(set.indexOf(member), member.withStake(stake));
        state.setValidators(set);
    }

    /** Epoch numbers can jump after a long outage, so they cannot tell how often the set has been handed over. */
    private static void countHandovers(AccountsState state) {
        if (state.epoch() == read(state, "epoch")) return;
        state.put("epoch", Long.toString(state.epoch()));
        add(state, "handovers", 1);
        state.put(
                "handover/" + read(state, "handovers"),
                Long.toString(state.time().toEpochMilli()));
    }

    private static Validator member(String id, AccountsView state) {
        return state.pendingValidators().stream()
                .filter(member -> member.id().equals(id))
                .findFirst()
                .orElseThrow(() -> new RefusedException("no such validator"));
    }

    private static Validator newcomer(String identity, String address, long stake) {
        try {
            return new Validator(PublicIdentity.of(Base64.getDecoder().decode(identity)), stake, address);
        } catch (IllegalArgumentException e) {
            throw new RefusedException("not a validator: " + e.getMessage());
        }
    }

    private static void add(AccountsState state, String key, long amount) {
        long sum = read(state, key) + amount;
        if (sum == 0) state.delete(key);
        else state.put(key, Long.toString(sum));
    }

    private static long read(AccountsView state, String key) {
        String digits = state.get(key);
        return digits == null ? 0 : Long.parseLong(digits);
    }

    private static long number(String text) {
        require(text.matches("[1-9][0-9]{0,17}"), "'" + text + "' is not a whole number of 1 to 18 digits");
        return Long.parseLong(text);
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) throw new RefusedException(otherwise);
    }
}
