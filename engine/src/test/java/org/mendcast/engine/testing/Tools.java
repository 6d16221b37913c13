package org.mendcast.engine.testing;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/** What a test needs beyond the JDK. If that is absent the test is skipped, except in CI, where it fails. */
public final class Tools {
    private Tools() {}

    /** The program of this name on the PATH. */
    public static Path require(String program) {
        Optional<Path> found = find(program);
        require(found.isPresent(), program + " is not on the PATH");
        return found.orElseThrow();
    }

    /** For needs other than a program, such as the right to make a network namespace. */
    public static void require(boolean available, String whatIsMissing) {
        require(available, whatIsMissing, "true".equals(System.getenv("CI")));
    }

    static void require(boolean available, String whatIsMissing, boolean inCi) {
        if (!available && inCi) {
            throw new AssertionError(whatIsMissing + ", and CI may not skip a test. Install it in .ci/run.");
        }
        Assumptions.assumeTrue(available, whatIsMissing);
    }

    public static Optional<Path> find(String program) {
        return Arrays.stream(System.getenv().getOrDefault("PATH", "").split(File.pathSeparator))
                .map(folder -> Path.of(folder, program))
                .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
                .findFirst();
    }

    /** The top of the source tree, from whichever module's folder the test runs in. */
    public static Path projectRoot() {
        Path folder = Path.of("").toAbsolutePath();
        while (!Files.exists(folder.resolve("deploy/mendcast"))) {
            folder = folder.getParent();
        }
        return folder;
    }
}
