package dev.afterglow.dqs.internal.hash;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The C kernel in a process of its own, behind {@code piped_jvm.c}. A call is five numbers (method, path and three
 * arguments) and two arrays. Its answer is what was thrown, a path's name, a counter, and the two arrays.
 */
final class KernelProgram implements AutoCloseable {
    static final int PATH_NAME = 0;
    static final int WALK = 1;
    static final int GRIND = 2;

    private final Process process;
    private final Path errors;
    private final DataOutputStream calls;
    private final DataInputStream answers;

    record Answer(String name, int counter) {}

    /** Compiles the kernel with these further sources and options, and starts it, under an emulator if one is named. */
    KernelProgram(Path folder, List<String> compiler, String... emulator) throws Exception {
        Path headers = Path.of(System.getProperty("java.home"), "include");
        String program = folder.resolve("kernel").toString();
        List<String> compile = new ArrayList<>(compiler);
        compile.addAll(List.of("-Isrc/main/c", "-I" + headers, "-I" + headers.resolve("linux"), "-o", program));
        compile.addAll(List.of("-Wall", "-Werror", "src/test/c/piped_jvm.c"));
        for (String source : List.of("native_kernel", "kernel", "x86_sha", "avx2", "arm_sha")) {
            compile.add("src/main/c/" + source + ".c");
        }
        Programs.run(new ProcessBuilder(compile));

        List<String> command = new ArrayList<>(List.of(emulator));
        command.add(program);
        errors = folder.resolve("errors");
        process = new ProcessBuilder(command).redirectError(errors.toFile()).start();
        calls = new DataOutputStream(process.getOutputStream());
        answers = new DataInputStream(process.getInputStream());
    }

    List<HashKernel> kernels() {
        List<HashKernel> kernels = new ArrayList<>();
        while (true) {
            String name = call(PATH_NAME, kernels.size(), 0, 0, 0, null, null).name();
            if (name.isEmpty()) return kernels;
            kernels.add(new Piped(this, kernels.size(), name));
        }
    }

    Answer call(int method, int path, int a, int b, int c, byte[] first, byte[] second) {
        try {
            for (int number : new int[] {method, path, a, b, c}) calls.writeInt(number);
            write(first);
            write(second);
            calls.flush();
            String thrown = readText();
            Answer answer = new Answer(readText(), answers.readInt());
            readInto(first);
            readInto(second);
            if (!thrown.isEmpty()) throw new IllegalArgumentException(thrown);
            return answer;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Fails with whatever a sanitizer had to say, leaks included. */
    @Override
    public void close() throws Exception {
        process.getOutputStream().close();
        int status = process.waitFor();
        assertThat(Files.readString(errors)).isEmpty();
        assertThat(status).isZero();
    }

    private void write(byte[] array) throws IOException {
        calls.writeInt(array == null ? -1 : array.length);
        if (array != null) calls.write(array);
    }

    private String readText() throws IOException {
        return new String(answers.readNBytes(answers.readInt()), UTF_8);
    }

    private void readInto(byte[] array) throws IOException {
        int length = answers.readInt();
        if (length > 0) answers.readFully(array, 0, length);
    }

    private record Piped(KernelProgram program, int path, String name) implements HashKernel {
        @Override
        public void walk(Chains chains) {
            program.call(WALK, path, chains.size(), chains.tracedSteps, 0, chains.records.array(), chains.trace);
        }

        @Override
        public int grind(byte[] prefix, Winternitz parameters) {
            return program.call(
                            GRIND, path, parameters.bits(), parameters.chains(), parameters.targetSum(), prefix, null)
                    .counter();
        }
    }
}
