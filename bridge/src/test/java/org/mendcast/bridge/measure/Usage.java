package org.mendcast.bridge.measure;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** What a process uses, read from Linux's /proc. */
final class Usage {
    private static final double TICKS_PER_SECOND = 100;

    private Usage() {}

    static double cpuSeconds(long pid) throws IOException {
        return statSeconds(pid, 14);
    }

    /** Of the children of this process that have ended. */
    static double endedChildrenCpuSeconds() throws IOException {
        return statSeconds(ProcessHandle.current().pid(), 16);
    }

    /** 0 once the process has ended. */
    static double peakResidentMegabytes(long pid) {
        try {
            return status(pid, "VmHWM:") * 1024 / 1e6;
        } catch (IOException ended) {
            return 0;
        }
    }

    static long threads(long pid) throws IOException {
        return status(pid, "Threads:");
    }

    /** Sockets, files and pipes. */
    static long descriptors(long pid) throws IOException {
        try (Stream<Path> open = Files.list(Path.of("/proc/" + pid + "/fd"))) {
            return open.count();
        }
    }

    static String loadAverage() throws IOException {
        return Files.readAllLines(Path.of("/proc/loadavg")).get(0).split(" ")[0];
    }

    /** User and system time, the former in this field as proc(5) numbers them. */
    private static double statSeconds(long pid, int userField) throws IOException {
        String stat = Files.readAllLines(Path.of("/proc/" + pid + "/stat")).get(0);
        String[] fromThird = stat.substring(stat.lastIndexOf(')') + 2).split(" ");
        return (Long.parseLong(fromThird[userField - 3]) + Long.parseLong(fromThird[userField - 2])) / TICKS_PER_SECOND;
    }

    private static long status(long pid, String field) throws IOException {
        List<String> lines = Files.readAllLines(Path.of("/proc/" + pid + "/status"));
        return lines.stream()
                .filter(line -> line.startsWith(field))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .findFirst()
                .orElse(0);
    }
}
