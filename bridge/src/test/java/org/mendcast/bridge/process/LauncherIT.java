package org.mendcast.bridge.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.engine.testing.Tools;

/** The launcher in a source tree of its own, with stand-ins for Maven and Java. */
class LauncherIT {
    @TempDir
    Path folder;

    private Path root;
    private Path source;

    @BeforeEach
    void layOutATree() throws IOException {
        root = folder.resolve("a tree");
        source = write("bridge/src/main/Source.java", "first\n");
        write("pom.xml", "");
        write("bridge/pom.xml", "");
        script("bin/mvn", """
                echo noise; echo build >>builds; echo half >bridge/target/mendcast.jar; sleep 0.3
                if grep -q broken bridge/src/main/*; then exit 1; fi
                cat bridge/src/main/* >bridge/target/mendcast.jar
                """);
        script(
                "bin/java",
                "until [ \"$1\" = -jar ] || [ \"$1\" = -cp ]; do shift; done;"
                        + " cat \"$2\"; shift 2; printf '[%s]' \"$@\"");
        Files.copy(
                Tools.projectRoot().resolve("deploy/mendcast"),
                Files.createDirectory(root.resolve("deploy")).resolve("mendcast"),
                StandardCopyOption.COPY_ATTRIBUTES);
        try (Stream<Path> files = Files.walk(root)) {
            for (Path file : files.toList()) {
                Files.setLastModifiedTime(file, FileTime.from(Instant.now().minusSeconds(60)));
            }
        }
    }

    @Test
    void severalAtOnceBuildOnceAndPrintOnlyWhatTheProgramDoes() throws Exception {
        List<Child> children = new ArrayList<>();
        for (int i = 0; i < 5; i++) {
            children.add(launch("two words", "*"));
        }
        for (Child child : children) {
            assertThat(child.result()).isEqualTo("first\n[two words][*]");
        }
        assertThat(root.resolve("builds")).hasContent("build");
    }

    @Test
    void repairStartsAtItsShortcut() throws Exception {
        assertThat(launch("repair", "a b.ts").result())
                .isEqualTo("first\n[org.mendcast.bridge.cli.RepairShortcut][repair][a b.ts]");
    }

    @Test
    void aChangedOrDeletedSourceIsBuiltAgain() throws Exception {
        launch().result();
        Path added = write("bridge/src/main/Twin.java", "second\n");
        assertThat(launch().result()).startsWith("first\nsecond\n");
        Files.delete(added);
        assertThat(launch().result()).isEqualTo("first\n[]");
    }

    @Test
    void theJarOfAFailedBuildNeverRuns() throws Exception {
        Files.writeString(source, "broken");
        for (int attempt = 0; attempt < 2; attempt++) {
            Child child = launch();
            assertThat(child.awaitExit()).isOne();
            assertThat(child.out()).isEmpty();
            assertThat(child.err()).contains("noise", "the build failed");
        }
    }

    private Child launch(String... arguments) throws IOException {
        List<Object> command = new ArrayList<>(List.of(
                "JAVA_HOME=" + root,
                "PATH=" + root.resolve("bin") + ":" + System.getenv("PATH"),
                root.resolve("deploy/mendcast")));
        command.addAll(List.of(arguments));
        return Child.start(folder, "env", command.toArray());
    }

    private void script(String name, String text) throws IOException {
        Files.setPosixFilePermissions(write(name, "#!/bin/sh\n" + text), PosixFilePermissions.fromString("rwx------"));
    }

    private Path write(String name, String text) throws IOException {
        Files.createDirectories(root.resolve(name).getParent());
        return Files.writeString(root.resolve(name), text);
    }
}
