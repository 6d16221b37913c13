package org.mendcast.hdhomerun;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.mendcast.engine.tuner.ChannelNumbers;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.FrequencyPlan;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;
import org.mendcast.engine.tuner.TunerText;
import org.mendcast.hdhomerun.DeviceMemory.ScannedChannel;

/** The models up to the HDHR3 DUAL. They keep no lineup, so we scan for them and remember the result. */
final class LegacyTuner implements Driver {
    /** Ten seconds: the longest that DVB lets pass between two copies of the table with the channel numbers. */
    private static final int MAX_TABLE_POLLS = 40;

    private final String host;
    private final LegacyAccess access;
    private final DeviceInfo info;
    private final DeviceMemory memory;
    private final String label;

    LegacyTuner(String host, LegacyAccess access, DeviceInfo info, DeviceMemory memory) {
        this.host = host;
        this.access = access;
        this.info = info;
        this.memory = memory;
        this.label = "The HDHomeRun at " + host;
    }

    @Override
    public List<TunerChannel> channels() throws TunerException {
        List<TunerChannel> channels = memory.scannedChannels(info.id()).stream()
                .map(found -> new TunerChannel(
                        found.number(),
                        found.name().isEmpty() ? found.number() : found.name(),
                        "ch" + found.frequencyHz(),
                        found.frequencyHz(),
                        found.transportStreamId(),
                        found.programNumber(),
                        /* radio= */ false,
                        /* highDefinition= */ false,
                        found.encrypted(),
                        /* asBroadcast= */ true,
                        "",
                        ""))
                .toList();
        return ChannelNumbers.markMadeUp(channels, Set.of());
    }

    @Override
    public TunerStream open(TunerChannel channel) throws IOException, TunerException, InterruptedException {
        LockedTuner tuner = lock();
        TunerStream stream = null;
        try {
            if (!tuner.tune(channel.frequencyHz(), access.pollMillis())) {
                throw new TunerException(
                        Kind.NO_SIGNAL,
                        "%s receives nothing on channel %s. Check the aerial, or scan for channels again."
                                .formatted(label, channel.number()));
            }
            stream = RtpStream.start(tuner, access.keepAlivePort());
            return stream;
        } catch (Control.Refused e) {
            throw refused("stream channel " + channel.number(), e);
        } finally {
            if (stream == null) {
                tuner.close();
            }
        }
    }

    @Override
    public void scan(ScanProgress progress) throws IOException, TunerException, InterruptedException {
        List<ScannedChannel> found;
        try (LockedTuner tuner = lock()) {
            found = sweep(tuner, planOf(tuner), progress);
        } catch (Control.Refused e) {
            throw refused("scan for channels", e);
        }
        if (found.isEmpty()) {
            throw new TunerException(
                    Kind.NO_SIGNAL, label + " found no channel. Check the aerial. Its earlier channels are kept.");
        }
        List<ScannedChannel> earlier = memory.scannedChannels(info.id());
        found.addAll(unheard(earlier, found));
        memory.rememberScan(info.id(), numbered(found, earlier));
        progress.onProgress(100, found.size());
    }

    private FrequencyPlan planOf(LockedTuner tuner) throws IOException, TunerException {
        String map = TunerText.oneLine(tuner.get("channelmap"));
        return FrequencyPlan.named(map)
                .orElseThrow(() -> new TunerException(
                        Kind.FAILED,
                        "%s is set to the channel map \"%s\", which Mendcast cannot scan. Choose another with"
                                        .formatted(label, map)
                                + " hdhomerun_config."));
    }

    private List<ScannedChannel> sweep(LockedTuner tuner, FrequencyPlan plan, ScanProgress progress)
            throws IOException, InterruptedException {
        List<FrequencyPlan.Slot> slots = plan.slots();
        List<ScannedChannel> found = new ArrayList<>();
        long occupiedUpToHz = 0;
        for (int i = 0; i < slots.size(); i++) {
            FrequencyPlan.Slot slot = slots.get(i);
            if (slot.centreHz() >= occupiedUpToHz && locks(tuner, slot.centreHz())) {
                found.addAll(programs(tuner, slot.centreHz()));
                occupiedUpToHz = slot.centreHz() + slot.widthHz() * 3L / 4;
            }
            progress.onProgress(i * 100 / slots.size(), found.size());
        }
        return found;
    }

    private boolean locks(LockedTuner tuner, long frequencyHz) throws IOException, InterruptedException {
        try {
            return tuner.tune(frequencyHz, access.pollMillis());
        } catch (Control.Refused e) {
            // The plans reach beyond what the oldest tuners can do.
            if (String.valueOf(e.getMessage()).contains("invalid")) {
                return false;
            }
            throw e;
        }
    }

    /** Waits until two readings in a row are complete and the same. */
    private List<ScannedChannel> programs(LockedTuner tuner, long frequencyHz)
            throws IOException, InterruptedException {
        StreamInfo latest = StreamInfo.parse("", frequencyHz);
        for (int poll = 0; poll < MAX_TABLE_POLLS; poll++) {
            Thread.sleep(access.pollMillis());
            StreamInfo before = latest;
            latest = StreamInfo.parse(tuner.get("streaminfo"), frequencyHz);
            if (latest.complete() && latest.equals(before)) {
                break;
            }
        }
        return latest.channels();
    }

    /** The channels of multiplexes that the weather may have hidden from this scan, unless they have moved. */
    private static List<ScannedChannel> unheard(List<ScannedChannel> earlier, List<ScannedChannel> found) {
        return earlier.stream()
                .filter(old -> found.stream()
                        .noneMatch(now -> now.frequencyHz() == old.frequencyHz()
                                || now.number().equals(old.number())))
                .toList();
    }

    /** A channel that the broadcast does not number keeps the number that the last scan gave it. */
    private static List<ScannedChannel> numbered(List<ScannedChannel> found, List<ScannedChannel> earlier) {
        List<String> numbers = ChannelNumbers.assign(found.stream()
                .map(channel -> channel.number().isEmpty() ? numberIn(earlier, channel) : channel.number())
                .toList());
        return IntStream.range(0, found.size())
                .mapToObj(i -> found.get(i).withNumber(numbers.get(i)))
                .toList();
    }

    private static String numberIn(List<ScannedChannel> earlier, ScannedChannel channel) {
        return earlier.stream()
                .filter(old -> old.frequencyHz() == channel.frequencyHz())
                .filter(old -> old.programNumber() == channel.programNumber())
                .map(ScannedChannel::number)
                .findFirst()
                .orElse("");
    }

    private LockedTuner lock() throws IOException, TunerException {
        Control control = new Control(host, access.controlPort());
        Optional<LockedTuner> tuner = Optional.empty();
        try {
            tuner = LockedTuner.anyFree(control, info.tunerCount());
        } finally {
            if (tuner.isEmpty()) {
                control.close();
            }
        }
        return tuner.orElseThrow(
                () -> new TunerException(Kind.BUSY, label + " has no free tuner. Stop another stream or recording."));
    }

    private TunerException refused(String what, Control.Refused refusal) {
        return new TunerException(
                Kind.FAILED,
                "%s would not %s (%s). Restart it, and update its firmware if this goes on."
                        .formatted(label, what, refusal.getMessage()));
    }
}
