package org.mendcast.bridge.dvb;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mendcast.engine.tuner.TunerException;

/**
 * What the machine provides for DVB.
 *
 * @param devices the folder of {@code adapter0} and its like
 * @param searchPath where programs are looked for
 * @param lockTimeout how long a frontend may take to find a signal
 */
record DvbHost(Path devices, String searchPath, Duration lockTimeout) {
    /** DVB-T2 takes up to two seconds, and dvbv5-zap looks once a second. */
    private static final Duration LOCK_TIMEOUT = Duration.ofSeconds(5);

    static DvbHost thisMachine() {
        return new DvbHost(Path.of("/dev/dvb"), System.getenv().getOrDefault("PATH", "/usr/bin"), LOCK_TIMEOUT);
    }

    Optional<Path> find(String program) {
        return Pattern.compile(File.pathSeparator)
                .splitAsStream(searchPath)
                .filter(folder -> !folder.isEmpty())
                .map(folder -> Path.of(folder, program))
                .filter(Files::isExecutable)
                .findFirst();
    }

    Path require(String program) throws TunerException {
        return find(program)
                .orElseThrow(() -> new TunerException(
                        TunerException.Kind.FAILED,
                        program + " is not installed. Install dvb-tools (apt install dvb-tools)."));
    }

    List<Integer> adapters() {
        return numbered(devices, "adapter");
    }

    /** The numbers that follow the prefix in the names of a folder's files, in rising order. */
    static List<Integer> numbered(Path folder, String prefix) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> file.getFileName().toString())
                    .filter(name -> name.matches(prefix + "\\d{1,3}"))
                    .map(name -> Integer.valueOf(name.substring(prefix.length())))
                    .sorted()
                    .toList();
        } catch (IOException absent) {
            return List.of();
        }
    }
}
