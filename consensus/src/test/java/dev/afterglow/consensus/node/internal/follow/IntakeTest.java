package dev.afterglow.consensus.node.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import dev.afterglow.consensus.node.internal.mempool.Admission;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class IntakeTest {
    private final List<CompletableFuture<Admission>> submitted = new ArrayList<>();
    private final Intake intake = new Intake(transaction -> {
        CompletableFuture<Admission> answer = new CompletableFuture<>();
        submitted.add(answer);
        return answer;
    });

    private static List<byte[]> large(int first, int count) {
        return IntStream.range(first, first + count)
                .mapToObj(number -> ByteBuffer.allocate(16_000).putInt(number).array())
                .toList();
    }

    @Test
    void floodsAreBoundedTogetherAndLeaveRoomForANewcomer() {
        for (int link = 0; link < 6; link++) {
            assertThat(intake.offer(link, large(1000 * link, 300))).isPositive();
        }
        assertThat(16_000L * submitted.size()).isLessThan(Intake.BYTES_OF_ALL);
        assertThat(intake.offer(10, large(10_000, 1))).isZero();

        submitted.forEach(answer -> answer.complete(new Admission.Refused("no")));

        assertThat(intake.offer(0, large(0, 200))).isZero();
    }

    @Test
    void whatIsPendingIsNotSubmittedAgain() {
        intake.offer(1, large(0, 2));
        intake.offer(2, large(1, 2));

        assertThat(submitted).hasSize(3);
    }
}
