package dev.afterglow.ledger.internal.app;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.Application;
import dev.afterglow.ledger.Origin;
import dev.afterglow.ledger.RefusedException;
import dev.afterglow.ledger.State;
import dev.afterglow.ledger.StateView;
import dev.afterglow.ledger.Validator;
import dev.afterglow.ledger.internal.chain.Hash;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs a transaction's commands, which semicolons separate. Those before a bar are its first step. */
class Commands implements Application {
    static Validator validator(int number, long stake) {
        byte[] key = new byte[PublicIdentity.BYTES];
        ByteBuffer.wrap(key).putInt(number);
        return new Validator(PublicIdentity.of(key), stake, "");
    }

    @Override
    public String name() {
        return "commands";
    }

    @Override
    public void genesis(State state, Map<String, String> settings) {
        settings.forEach(state::put);
    }

    @Override
    public void prepare(byte[] transaction, Origin origin, State state) {
        String text = new String(transaction, UTF_8);
        run(text.substring(0, Math.max(0, text.indexOf('|'))), state);
    }

    @Override
    public void execute(byte[] transaction, Origin origin, State state) {
        String text = new String(transaction, UTF_8);
        run(text.substring(text.indexOf('|') + 1), state);
    }

    private static void run(String commands, State state) {
        for (String command : commands.split(";", -1)) {
            String[] words = command.strip().split(" ", -1);
            String[] rest = Arrays.copyOfRange(words, 1, words.length);
            switch (words[0]) {
                case "set" -> state.put(rest[0], rest[1]);
                case "delete" -> state.delete(rest[0]);
                case "once" -> {
                    if (state.get(rest[0]) != null) {
                        throw new RefusedException("used");
                    }
                    state.put(rest[0], "");
                }
                case "emit" -> state.emit(rest[0], Arrays.copyOfRange(rest, 1, rest.length));
                case "tell" -> state.setResult(tell(rest[0], state));
                case "id" -> state.setResult(state.transactionId());
                case "validators" ->
                    state.setValidators(Stream.of(rest)
                            .map(number -> validator(Integer.parseInt(number), 1))
                            .toList());
                case "fail" -> throw new RefusedException("failed");
                default -> {}
            }
        }
    }

    @Override
    public byte[] query(byte[] request, StateView state) {
        return tell(new String(request, UTF_8), state).getBytes(UTF_8);
    }

    private static String tell(String what, StateView state) {
        return switch (what) {
            case "place" ->
                state.slot() + " " + state.height() + " " + state.time().toEpochMilli();
            case "hash" -> Hash.fromBytes(state.blockHash()).toString();
            case "leader" -> numbers(state.leader().stream().toList());
            case "sets" ->
                state.epoch() + " " + numbers(state.validators()) + numbers(state.nextValidators())
                        + numbers(state.pendingValidators());
            default -> state.scan(what).toList().toString();
        };
    }

    private static String numbers(List<Validator> validators) {
        return validators.stream()
                .map(member -> ByteBuffer.wrap(member.identity().encoded()).getInt())
                .toList()
                .toString();
    }
}
