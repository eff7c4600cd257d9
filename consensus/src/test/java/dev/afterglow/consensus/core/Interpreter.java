package dev.afterglow.consensus.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.core.internal.Schedule;
import dev.afterglow.consensus.core.internal.Setup;
import dev.afterglow.consensus.core.internal.Window;
import dev.afterglow.consensus.core.internal.message.Attested;
import dev.afterglow.consensus.core.internal.message.FinalityProof;
import dev.afterglow.consensus.core.internal.message.KeyBatch;
import dev.afterglow.consensus.core.internal.message.Kind;
import dev.afterglow.consensus.core.internal.message.Shred;
import dev.afterglow.consensus.core.internal.message.Signed;
import dev.afterglow.consensus.core.internal.message.Slice;
import dev.afterglow.consensus.core.internal.message.Statement;
import dev.afterglow.consensus.core.internal.message.StreamMessage;
import dev.afterglow.ledger.internal.chain.Block;
import dev.afterglow.ledger.internal.chain.BlockId;
import dev.afterglow.ledger.internal.chain.ByteWriter;
import dev.afterglow.ledger.internal.chain.Hash;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** Carries out a scenario's commands, which the README beside the scenario files lists. */
final class Interpreter {
    /** The node leads none of this many windows unless a scenario names it. */
    private static final int PLANNED_WINDOWS = 8;

    private final BlockNames names = new BlockNames();
    private final Transcript transcript = new Transcript(names);
    private final Map<List<Object>, List<Hash>> keysUsed = new HashMap<>();
    private Harness node;
    private boolean proposing;

    /** Returns what the commands cause, together. */
    List<String> run(List<String> lines) {
        for (String line : lines) {
            Command command = Command.parse(line);
            execute(command);
            assertThat(command.options()).as("unknown options in: " + line).isEmpty();
        }
        return transcript.take();
    }

    private void execute(Command command) {
        switch (command.word(0)) {
            case "init" -> init(command);
            case "show" -> transcript.show(command.word(1));
            case "define" -> names.define(command.word(1), command.take("parent", "G"));
            case "vote", "approve" -> send(command);
            case "block", "slice" -> slice(command);
            case "wait" -> node.pass(Long.parseLong(command.word(1)));
            case "sync" -> {
                node.finishSync();
                node.flush();
            }
            case "restart" -> restart(command);
            case "state" -> {
                Replica replica = node.replica;
                String state = " horizon=" + replica.horizon() + " slots=" + replica.liveSlots();
                transcript.add(Transcript.Topic.ALARMS, "state", "root=" + names.of(replica.root()) + state);
            }
            case "connect" ->
                Arrays.stream(command.takeValidators("from")).forEach(peer -> node.handle(new Event.Connected(peer)));
            default -> {
                StreamMessage message = streamMessage(command);
                Arrays.stream(command.takeValidators("from")).forEach(peer -> node.stream(peer, message));
            }
        }
    }

    private void init(Command command) {
        long[] stakes = Command.expand(command.take("stakes", "20,20,20,20,20")).stream()
                .mapToLong(Long::parseLong)
                .toArray();
        int[] leaders = command.takeValidators("leaders");
        Predicate<Schedule> suits =
                schedule -> IntStream.range(0, PLANNED_WINDOWS).allMatch(window -> {
                    int leader = schedule.leader((long) window * Window.SLOTS + 1);
                    return window < leaders.length ? leader == leaders[window] : leader != 0 || stakes.length == 1;
                });
        node = new Harness(Fixtures.parameters(stakes, 256, suits), this::observe);
        node.syncsAtOnce = !command.takeFlag("sync", "manual");
        start(command);
        transcript.show(command.take("show", "votes"));
    }

    private void restart(Command command) {
        if (!command.takeFlag("writes", "kept")) {
            node.disk.cutPower();
        }
        if (command.takeFlag("journal", "emptied")) {
            node.disk.journal.clear();
        }
        start(command);
    }

    private void start(Command command) {
        node.start(command.takeFlag("batches", "manual"), Setup.VERIFY_A_QUORUM_AHEAD);
        if (!command.takeFlag("audit", "manual")) {
            node.passAudit();
        }
    }

    private void observe(Effect effect) {
        if (effect instanceof Effect.Proposed) {
            proposing = true;
        } else if (proposing && effect instanceof Effect.StoreBlock store) {
            proposing = false;
            Block block = store.block();
            names.add("P" + block.slot(), block);
            transcript.add(Transcript.Topic.PROPOSALS, "propose P" + block.slot() + " on", names.of(block.parent()));
        }
        transcript.add(effect);
    }

    private void send(Command command) {
        Kind kind = Transcript.parse(Kind.class, (command.word(0).equals("vote") ? "" : "approve-") + command.word(1));
        boolean forged = command.takeFlag("signature", "forged");
        int[] via = command.takeValidators("via");
        for (int signer : command.takeValidators("from")) {
            for (String subject : Command.expand(command.word(2))) {
                BlockId block = names.id(subject);
                Statement statement = new Statement(kind, block.slot(), keyIndex(signer, kind, block), block.hash());
                Signed message = forged ? FakeKeys.forged(signer, statement) : FakeKeys.signed(signer, statement);
                node.handle(new Event.Received(via.length == 0 ? signer : via[0], message));
            }
        }
    }

    private int keyIndex(int signer, Kind kind, BlockId block) {
        List<Hash> used = keysUsed.computeIfAbsent(List.of(signer, kind, block.slot()), key -> new ArrayList<>());
        if (!used.contains(block.hash())) {
            used.add(block.hash());
        }
        return kind.allowance() == 1 ? 0 : used.indexOf(block.hash());
    }

    /** A block's one transaction goes in its last slice. */
    private void slice(Command command) {
        Block block = names.block(command.word(1));
        boolean last = command.word(0).equals("block");
        String parent = command.take("parent", "");
        byte[] content = command.takeFlag("content", "unreadable")
                ? new byte[] {1, 9, 0}
                : ByteWriter.encode(last ? block.transactions() : List.<byte[]>of(), Block::writeTransactions);
        int index = Integer.parseInt(command.take("index", "0"));
        Slice slice = Slice.unsigned(
                block.slot(), index, last, parent.isEmpty() ? block.parent() : names.id(parent), content);
        int[] signers = command.takeValidators("signer");
        int signer = signers.length == 0 ? node.parameters.schedule().leader(block.slot()) : signers[0];
        byte[] signature = FakeKeys.signed(signer, slice.statement()).signature();

        long slot = Long.parseLong(command.take("at-slot", Long.toString(block.slot())));
        int position = Integer.parseInt(command.take("at-index", Integer.toString(index)));
        boolean flag = last ^ command.takeFlag("last", "flipped");
        Slice sent = command.takeFlag("fields", "rewritten")
                ? new Slice(slot, position, flag, slice.parent(), null, content, signature)
                : new Slice(block.slot(), index, flag, slice.parent(), null, content, signature);
        byte[][] pieces = node.coder.encode(sent).stream().map(Shred::data).toArray(byte[][]::new);
        if (command.takeFlag("coding", "bad")) {
            pieces[Shred.PER_SLICE - 1][0] ^= 1;
        }
        List<Shred> shreds = node.coder.shredsOf(slot, position, pieces);
        node.deliver(
                Command.expand(command.take("shreds", "0..63")).stream()
                        .map(number -> shreds.get(Integer.parseInt(number)))
                        .toList(),
                command.takeValidators("via"));
    }

    private StreamMessage streamMessage(Command command) {
        return switch (command.word(0)) {
            case "announce" ->
                new StreamMessage.Status(Long.parseLong(command.word(1)), command.takeFlag("reply", "wanted"));
            case "ask-root" -> new StreamMessage.RootRequest();
            case "reply" ->
                new StreamMessage.Blocks(
                        names.id(command.word(1)),
                        Command.expand(command.take("blocks", command.word(1))).stream()
                                .map(names::block)
                                .toList());
            case "root-proof" -> {
                BlockId block = names.id(command.word(1));
                int[] signers = command.takeValidators("signers");
                List<Attested> messages = new ArrayList<>(Fixtures.signedBy(Kind.APPROVE_NOTAR, block, signers));
                messages.addAll(Fixtures.signedBy(Kind.APPROVE_FINAL, block, signers));
                yield new StreamMessage.Root(new FinalityProof(block, List.of(), messages));
            }
            case "batch" -> {
                int validator = command.takeValidators("of")[0];
                long index = Long.parseLong(command.word(1));
                yield new StreamMessage.Batch(
                        command.takeFlag("signature", "forged")
                                ? new KeyBatch(validator, index, new byte[0])
                                : FakeKeys.batchOf(validator, index));
            }
            case "witness" ->
                new StreamMessage.Witness(command.words().size() == 1 ? List.of() : List.of(shown(command)), true);
            default -> throw new IllegalArgumentException("unknown command " + command.word(0));
        };
    }

    private Signed shown(Command command) {
        Statement statement =
                Fixtures.statement(Transcript.parse(Kind.class, command.word(1)), names.id(command.word(2)));
        return command.takeFlag("signature", "forged") ? FakeKeys.forged(0, statement) : FakeKeys.signed(0, statement);
    }
}
