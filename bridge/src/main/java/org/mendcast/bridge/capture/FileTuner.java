package org.mendcast.bridge.capture;

import java.io.IOException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.engine.psi.ElementaryStream;
import org.mendcast.engine.si.Service;
import org.mendcast.engine.si.ServiceScanner;
import org.mendcast.engine.ts.TsPacket;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerStream;
import org.mendcast.engine.tuner.TunerText;

/** A capture as a device with one tuner and one multiplex, played in real time and looping. */
final class FileTuner implements TunerDevice {
    /** Ten seconds of a typical multiplex, in which every table has come round. */
    private static final long SCAN_BYTES = 24L << 20;

    private static final String MULTIPLEX = "capture";

    private final Path file;
    private final OnAir air;

    /** Takes {@code file:PATH}, and also the {@code file:///PATH} with percent escapes that a file manager copies. */
    FileTuner(String url, OnAir air) throws TunerException {
        this.air = air;
        String path = url.substring("file:".length()).replaceFirst("^//(localhost)?(?=/)", "");
        try {
            Path plain = Path.of(path.startsWith("~/") ? System.getProperty("user.home") + path.substring(1) : path);
            file = (Files.exists(plain) || !path.matches("([^%]|%\\p{XDigit}{2})*+")
                            ? plain
                            : Path.of(URLDecoder.decode(plain.toString().replace("+", "%2B"), StandardCharsets.UTF_8)))
                    .toAbsolutePath()
                    .normalize();
        } catch (InvalidPathException wrong) {
            throw new TunerException(
                    TunerException.Kind.FAILED,
                    url + " is no path that this system can open. Rename the file, or set LANG=C.UTF-8.",
                    wrong);
        }
    }

    @Override
    public DeviceInfo describe() throws TunerException {
        if (!Files.isRegularFile(file)) {
            String what = Files.exists(file) ? " is not a plain file" : " does not exist";
            throw new TunerException(TunerException.Kind.UNREACHABLE, file + what + ". Check the path after file:.");
        }
        return new DeviceInfo("file:" + file, TunerText.oneLine(String.valueOf(file.getFileName())), "Capture", 1);
    }

    @Override
    public List<TunerChannel> channels() throws TunerException {
        describe();
        ServiceScanner scanner = new ServiceScanner();
        BitSet pids = new BitSet(TsPacket.PID_COUNT);
        try (CaptureReader reader = new CaptureReader(file, (bytes, offset) -> {
            scanner.onPacket(bytes, offset);
            if (!TsPacket.isFlagged(bytes, offset)) {
                pids.set(TsPacket.pid(bytes, offset));
            }
        })) {
            boolean more = true;
            while (more && reader.bytesRead() < SCAN_BYTES) {
                more = reader.readMore();
            }
            if (reader.packets() == 0) {
                String what = reader.bytesRead() == 0 ? " is empty" : " is not a transport stream";
                throw new TunerException(TunerException.Kind.FAILED, file + what + ". Give file: a .ts capture.");
            }
        } catch (IOException failure) {
            throw unreadable(failure);
        }
        return playable(scanner.services(), pids).stream()
                .map(FileTuner::listing)
                .toList();
    }

    @Override
    public TunerStream open(TunerChannel channel) throws TunerException {
        describe();
        long nowNanos = System.nanoTime();
        OnAir.Broadcast broadcast = air.join(channel.transportStreamId(), nowNanos);
        try {
            return new CaptureStream(file, broadcast, nowNanos, System::nanoTime);
        } catch (IOException failure) {
            broadcast.leave();
            throw unreadable(failure);
        }
    }

    @Override
    public void scan(ScanProgress progress) throws TunerException {
        progress.onProgress(100, channels().size());
    }

    /** A filtered capture's tables still name services whose packets were not recorded. */
    private List<Service> playable(List<Service> services, BitSet pids) throws TunerException {
        List<Service> described =
                services.stream().filter(it -> it.program().isPresent()).toList();
        if (described.isEmpty()) {
            throw new TunerException(
                    TunerException.Kind.FAILED,
                    file + " has no " + (services.isEmpty() ? "PAT" : "PMT") + ", so it names no channel. Record for"
                            + " longer, and keep the tables.");
        }
        List<Service> recorded = described.stream()
                .filter(it -> it.program().orElseThrow().streams().stream()
                        .anyMatch(stream -> pids.get(stream.pid()) && stream.kind() != ElementaryStream.Kind.DATA))
                .toList();
        return recorded.isEmpty() ? described : recorded;
    }

    private static TunerChannel listing(Service service) {
        return new TunerChannel(
                service.number().isEmpty() ? Integer.toString(service.programNumber()) : service.number(),
                service.name().isEmpty() ? "Program " + service.programNumber() : service.name(),
                MULTIPLEX,
                /* frequencyHz= */ 0,
                service.transportStreamId(),
                service.programNumber(),
                service.kind() == Service.Kind.RADIO,
                service.highDefinition(),
                /* copyProtected= */ false,
                /* asBroadcast= */ true,
                service.videoCodec(),
                service.audioCodec(),
                /* numberMadeUp= */ service.number().isEmpty());
    }

    private TunerException unreadable(IOException failure) {
        return new TunerException(
                TunerException.Kind.UNREACHABLE, "Cannot read " + file + ": " + AtomicFiles.explain(failure), failure);
    }
}
