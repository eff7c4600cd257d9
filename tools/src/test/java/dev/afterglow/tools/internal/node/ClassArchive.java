package dev.afterglow.tools.internal.node;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.Deflater;

/** Gives child JVMs an archive of this one's classes, since loading them is most of what a restart costs. */
final class ClassArchive {
    static final ClassArchive NONE = new ClassArchive(System.getProperty("java.class.path"), null);

    private final String classPath;
    private final Path archive;
    private boolean begun;

    private ClassArchive(String classPath, Path archive) {
        this.classPath = classPath;
        this.archive = archive;
    }

    /** The JVM archives nothing from a folder or a signed jar, so those are packed anew. */
    static ClassArchive in(Path folder) throws IOException {
        List<String> jars = new ArrayList<>();
        for (String entry : NONE.classPath.split(File.pathSeparator, -1)) {
            Path path = Path.of(entry);
            Path copy = folder.resolve("classes-" + jars.size() + ".jar");
            if (Files.isDirectory(path)) {
                jars.add(pack(path, copy));
            } else if (Files.exists(path)) {
                try (FileSystem jar = FileSystems.newFileSystem(path)) {
                    jars.add(isSigned(jar) ? pack(jar.getPath("/"), copy) : entry);
                }
            }
        }
        return new ClassArchive(String.join(File.pathSeparator, jars), folder.resolve("classes.jsa"));
    }

    /** Returns a child's class path and options. The first child writes the archive when it exits. */
    List<String> nextOptions() {
        if (archive == null) return List.of("-cp", classPath);
        String option = (begun ? "-XX:SharedArchiveFile=" : "-XX:ArchiveClassesAtExit=") + archive;
        begun = true;
        return List.of(option, "-Xlog:disable", "-cp", classPath);
    }

    private static boolean isSigned(FileSystem jar) throws IOException {
        if (!Files.isDirectory(jar.getPath("META-INF"))) return false;
        try (Stream<Path> files = Files.list(jar.getPath("META-INF"))) {
            return files.anyMatch(file -> file.toString().endsWith(".SF"));
        }
    }

    private static String pack(Path root, Path jar) throws IOException {
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
        manifest.getMainAttributes().put(Attributes.Name.MULTI_RELEASE, "true");
        try (JarOutputStream out = new JarOutputStream(Files.newOutputStream(jar), manifest);
                Stream<Path> tree = Files.walk(root)) {
            out.setLevel(Deflater.NO_COMPRESSION);
            for (Path file : tree.filter(Files::isRegularFile).toList()) {
                String name = root.relativize(file).toString();
                if (name.matches("META-INF/[^/]+\\.(MF|SF|DSA|RSA)")) continue;
                out.putNextEntry(new JarEntry(name));
                Files.copy(file, out);
            }
        }
        return jar.toString();
    }
}
