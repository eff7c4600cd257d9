package dev.afterglow.dqs.keys;

import dev.afterglow.dqs.keys.SignatureScheme.Pause;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Works through the independent pieces of a long computation. */
final class Subtasks {
    /** Fewer pieces than this are not worth starting a thread. */
    private static final int LEAST_PER_THREAD = 16;

    private Subtasks() {}

    /** Uses up to this many threads. The calling one is among them, and is the only one that pauses. */
    static <T> void forEach(List<T> pieces, int threads, Pause pause, Consumer<T> work) throws InterruptedException {
        AtomicInteger next = new AtomicInteger();
        Runnable help = () -> {
            for (int piece = next.getAndIncrement(); piece < pieces.size(); piece = next.getAndIncrement()) {
                work.accept(pieces.get(piece));
            }
        };
        List<CompletableFuture<Void>> helpers = new ArrayList<>();
        try {
            for (int i = 1; i < Math.min(threads, pieces.size() / LEAST_PER_THREAD); i++) {
                helpers.add(CompletableFuture.runAsync(help, Subtasks::startThread));
            }
            for (int piece = next.getAndIncrement(); piece < pieces.size(); piece = next.getAndIncrement()) {
                pause.take((double) piece / pieces.size());
                work.accept(pieces.get(piece));
            }
        } finally {
            // After an interruption, this stops the helpers.
            next.set(pieces.size());
        }
        helpers.forEach(CompletableFuture::join);
        pause.take(1);
    }

    private static void startThread(Runnable task) {
        Thread thread = new Thread(task, Thread.currentThread().getName() + "-helper");
        thread.setDaemon(true);
        thread.start();
    }
}
