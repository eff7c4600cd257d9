package dev.afterglow.consensus.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.afterglow.consensus.node.internal.json.Field;
import dev.afterglow.consensus.node.internal.json.StrictJson;
import dev.afterglow.dqs.keys.PublicIdentity;
import dev.afterglow.ledger.internal.chain.Hash;
import dev.afterglow.tools.fuzz.FuzzTarget;
import dev.afterglow.tools.fuzz.Steps.Step;
import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** What a node may answer the Java client, which must read it or call it senseless. */
public final class ResultTarget implements FuzzTarget {
    private static final List<Function<Field, ?>> READERS = List.of(
            Results::nodeStatus, Results::epoch, Results::block, Results::transaction, Results::answer, Results::page);

    /** One for each reader. */
    private static final List<String> ANSWERS = List.of(
            "{'network':HASH,'application':'accounts','slot':9,'appliedSlot':8,'firstSlot':0,'accounts':true,'healthy':true}",
            "{'epoch':1,'endSlot':32,'next':null,'validators':[{'stake':'5','address':'a:1','identity':KEY}]}",
            "{'slot':3,'parentSlot':1,'time':1700000000000,'hash':HASH,'transactions':[HASH]}",
            "{'status':'failed','slot':3,'error':'no','result':'AA==','events':[{'type':'fee','attributes':{'a':'1'}}],'id':HASH}",
            "{'slot':3,'value':'AA=='}",
            "{'slot':4,'next':'3-0-0','events':[{'slot':3,'cursor':'3-0-0','type':'a','attributes':{},'transaction':HASH}]}");

    @Override
    public List<byte[]> seeds() {
        String key = StrictJson.base64(new byte[PublicIdentity.BYTES]);
        return IntStream.range(0, ANSWERS.size())
                .mapToObj(reader -> new Step(
                                reader,
                                ANSWERS.get(reader)
                                        .replace("HASH", "'" + Hash.ZERO + "'")
                                        .replace("KEY", "'" + key + "'")
                                        .replace('\'', '"')
                                        .getBytes(UTF_8))
                        .toBytes())
                .toList();
    }

    @Override
    public boolean run(byte[] input) {
        Step step = Step.of(input);
        try {
            return READERS.get(step.choice() % READERS.size()).apply(new Field("result", StrictJson.read(step.body())))
                    != null;
        } catch (IOException | Field.WrongException e) {
            return false;
        }
    }
}
