package org.mendcast.bridge.dvb;

import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;

/** One {@code /dev/dvb/adapterN}: whether it is there, what it receives, and how its programs are told of it. */
final class Adapter {
    private static final Duration PROBE_PATIENCE = Duration.ofSeconds(10);
    private static final int MAX_PROBE_LINES = 200;
    private static final long KU_BAND_FROM_HZ = 10_000_000_000L;

    private final DvbHost host;
    private final int number;
    private final String lnb;
    private volatile List<Frontend> frontends = List.of();

    /** With an empty {@code lnb}, it is the channel list's, or else the usual one for the band. */
    Adapter(DvbHost host, int number, String lnb) {
        this.host = host;
        this.number = number;
        this.lnb = lnb;
    }

    DvbHost host() {
        return host;
    }

    Path dvr() {
        return folder().resolve("dvr0");
    }

    /** What was last learned of it, which may be nothing but its number. */
    DeviceInfo info() {
        List<Frontend> known = frontends;
        String name = known.isEmpty() ? "" : known.get(0).name();
        return new DeviceInfo("dvb" + number, toString(), name, 1);
    }

    /** Asks afresh, since an adapter's number may pass to another stick. Works while the adapter is in use. */
    List<Frontend> probe() throws TunerException, InterruptedException {
        checkPresent();
        List<Frontend> found = new ArrayList<>();
        for (int frontend : DvbHost.numbered(folder(), "frontend")) {
            found.add(probe(frontend));
        }
        frontends = List.copyOf(found);
        return found;
    }

    private Frontend probe(int frontend) throws TunerException, InterruptedException {
        List<String> lines = new CopyOnWriteArrayList<>();
        try (Tool tool = Tool.start(command("dvb-fe-tool", frontend), line -> {
            if (lines.size() < MAX_PROBE_LINES) {
                lines.add(line);
            }
        })) {
            tool.await(PROBE_PATIENCE);
        }
        return Frontend.parse(frontend, lines);
    }

    /** The start of a command that makes dvbv5-zap or dvbv5-scan receive such a multiplex. */
    List<String> command(String program, Tuning tuning) throws TunerException, InterruptedException {
        checkPresent();
        List<String> command = command(program, frontendFor(tuning.system()).number());
        if (tuning.isSatellite()) {
            command.addAll(List.of("-l", lnbFor(tuning)));
            if (!tuning.get(Tuning.SATELLITE).isEmpty()) {
                command.addAll(List.of("-S", tuning.get(Tuning.SATELLITE)));
            }
        }
        return command;
    }

    private List<String> command(String program, int frontend) throws TunerException {
        String path = host.require(program).toString();
        return new ArrayList<>(List.of(path, "-a", Integer.toString(number), "-f", Integer.toString(frontend)));
    }

    /** Given a system that the frontend lacks, dvbv5-zap would silently tune another. */
    private Frontend frontendFor(String system) throws TunerException, InterruptedException {
        List<Frontend> known = frontends.stream().anyMatch(it -> it.receives(system)) ? frontends : probe();
        for (Frontend frontend : known) {
            if (frontend.receives(system)) {
                return frontend;
            }
        }
        throw new TunerException(
                Kind.FAILED,
                "%s receives %s, but not %s. Give it a channel list for what it receives."
                        .formatted(this, String.join(", ", systemsOf(known)), system));
    }

    static List<String> systemsOf(List<Frontend> frontends) {
        return frontends.stream()
                .flatMap(it -> it.systems().stream())
                .distinct()
                .toList();
    }

    /** What dvbv5 calls EXTENDED is what shops call a universal LNB. */
    private String lnbFor(Tuning tuning) {
        String named = lnb.isEmpty() ? tuning.get(Tuning.LNB) : lnb;
        if (!named.isEmpty()) {
            return named;
        }
        return tuning.frequencyHz() >= KU_BAND_FROM_HZ ? "EXTENDED" : "C-BAND";
    }

    private void checkPresent() throws TunerException {
        List<Integer> present = DvbHost.numbered(folder(), "frontend");
        if (present.isEmpty()) {
            throw missing();
        }
        if (!Files.isWritable(folder().resolve("frontend" + present.get(0)))) {
            throw forbidden();
        }
    }

    /** Explains what a program or the system said. Only their words tell the causes apart. */
    TunerException failure(String said) {
        if (said.contains("resource busy")) {
            return new TunerException(
                    Kind.BUSY,
                    this + " is in use by another program. Stop it: `fuser -v " + folder() + "/*` tells which.");
        }
        if (said.contains("Permission denied") || said.contains("not permitted")) {
            return forbidden();
        }
        if (said.contains("No such device") || !Files.exists(folder())) {
            return missing();
        }
        return new TunerException(
                Kind.FAILED,
                "%s failed (%s). Check the channel list, and see what dmesg says of the adapter."
                        .formatted(this, said.isEmpty() ? "its program ended without a word" : said));
    }

    private TunerException missing() {
        return new TunerException(
                Kind.UNREACHABLE,
                "There is no %s. Plug the adapter in and look for errors in dmesg; a container needs --device %s."
                        .formatted(folder(), host.devices()));
    }

    private TunerException forbidden() {
        return new TunerException(
                Kind.FAILED,
                "The user %s may not use %s. Add it to the group video, and restart Mendcast."
                        .formatted(System.getProperty("user.name"), folder()));
    }

    private Path folder() {
        return host.devices().resolve("adapter" + number);
    }

    @Override
    public String toString() {
        return "DVB adapter " + number;
    }
}
