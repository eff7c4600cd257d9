package dev.afterglow.tools.internal.cli;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * While open, turns Ctrl-C, SIGTERM and SIGHUP into a request to stop, so that a command can clean up, print its result
 * and choose its exit status, which a shutdown hook cannot. A second Ctrl-C ends the JVM.
 *
 * <p>{@code sun.misc.Signal} is the JDK's supported way to do this, but naming it draws a compiler warning that cannot
 * be suppressed; hence the reflection.
 */
public final class StopSignal implements AutoCloseable {
    private static final int INTERRUPTED_STATUS = 130;

    /** Inherited, so that it holds on the threads that a command starts, and for no other command in the same JVM. */
    private static final ThreadLocal<@Nullable StopSignal> INNERMOST = new InheritableThreadLocal<>();

    private final @Nullable StopSignal outer;
    private final CountDownLatch requested;
    private final Map<String, Object> earlierHandlers = new LinkedHashMap<>();

    private StopSignal(@Nullable StopSignal outer) {
        this.outer = outer;
        requested = outer == null ? new CountDownLatch(1) : outer.requested;
    }

    /** One that is installed while another is open, as by a command that a sweep runs, shares its request. */
    public static StopSignal install() {
        StopSignal stop = new StopSignal(INNERMOST.get());
        INNERMOST.set(stop);
        try {
            for (String name : List.of("INT", "TERM", "HUP")) {
                Runnable action = name.equals("INT") ? stop::interrupt : stop::request;
                stop.earlierHandlers.put(name, handle(name, asHandler(action)));
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("this JVM does not let us handle signals", e);
        }
        return stop;
    }

    /** Asks to stop as a signal would. */
    public void request() {
        requested.countDown();
    }

    public boolean isRequested() {
        return requested.getCount() == 0;
    }

    /** Waits at most this long, and tells whether to stop. */
    public boolean await(Duration timeout) throws InterruptedException {
        return requested.await(timeout.toNanos(), TimeUnit.NANOSECONDS);
    }

    @Override
    public void close() {
        INNERMOST.set(outer);
        try {
            for (var earlier : earlierHandlers.entrySet()) handle(earlier.getKey(), earlier.getValue());
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("cannot restore the signal handlers", e);
        }
    }

    private void interrupt() {
        if (isRequested()) System.exit(INTERRUPTED_STATUS);
        request();
    }

    private static Object asHandler(Runnable action) throws ReflectiveOperationException {
        MethodHandle run = MethodHandles.publicLookup()
                .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                .bindTo(action);
        return MethodHandleProxies.asInterfaceInstance(
                Class.forName("sun.misc.SignalHandler"), MethodHandles.dropArguments(run, 0, Object.class));
    }

    /** Returns the handler that this one replaces. */
    private static Object handle(String name, Object handler) throws ReflectiveOperationException {
        Class<?> signal = Class.forName("sun.misc.Signal");
        return signal.getMethod("handle", signal, Class.forName("sun.misc.SignalHandler"))
                .invoke(null, signal.getConstructor(String.class).newInstance(name), handler);
    }
}
