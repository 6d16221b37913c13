package org.mendcast.bridge.dvb;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.mendcast.engine.si.Service;
import org.mendcast.engine.tuner.ChannelNumbers;
import org.mendcast.engine.tuner.TunerChannel;

/**
 * A channel and how to tune it, from a list or from a scan. Scans are stored in this form.
 *
 * @param serviceId 0 if an old list does not give it
 * @param pid in that case, a PID by which the service can be found
 */
record DvbChannel(
        String number,
        String name,
        Tuning tuning,
        int transportStreamId,
        int serviceId,
        int pid,
        boolean radio,
        boolean highDefinition,
        boolean scrambled,
        String videoCodec,
        String audioCodec) {

    DvbChannel {
        List.of(number, name, tuning, videoCodec, audioCodec).forEach(Objects::requireNonNull);
    }

    static DvbChannel of(ListEntry entry) {
        return new DvbChannel(
                entry.number(),
                entry.name(),
                entry.tuning(),
                entry.transportStreamId(),
                entry.serviceId(),
                entry.videoPid() > 0 ? entry.videoPid() : entry.audioPid(),
                entry.isRadio(),
                /* highDefinition= */ false,
                entry.scrambled(),
                "",
                "");
    }

    static DvbChannel of(Service service, Tuning tuning) {
        return new DvbChannel(
                service.number(),
                service.name(),
                tuning,
                service.transportStreamId(),
                service.programNumber(),
                0,
                service.kind() == Service.Kind.RADIO,
                service.highDefinition(),
                service.scrambled(),
                service.videoCodec(),
                service.audioCodec());
    }

    /** The same channels, each with a number of its own. */
    static List<DvbChannel> numbered(List<DvbChannel> channels) {
        List<String> numbers =
                ChannelNumbers.assign(channels.stream().map(DvbChannel::number).toList());
        return IntStream.range(0, channels.size())
                .mapToObj(i -> channels.get(i).called(numbers.get(i), channels.get(i).name))
                .toList();
    }

    DvbChannel called(String newNumber, String newName) {
        return new DvbChannel(
                newNumber,
                newName,
                tuning,
                transportStreamId,
                serviceId,
                pid,
                radio,
                highDefinition,
                scrambled,
                videoCodec,
                audioCodec);
    }

    /** Whether the two are one service, perhaps before and after a move to another frequency. */
    boolean isSameService(DvbChannel other) {
        boolean sameName = !name.isEmpty() && name.equalsIgnoreCase(other.name);
        if (serviceId == 0 || other.serviceId == 0) {
            return sameName;
        }
        return serviceId == other.serviceId && (sameName || tuning.isSameMultiplex(other.tuning));
    }

    String multiplex() {
        return serviceId > 0 ? tuning.label() : tuning.label() + "/" + pid;
    }

    /** Mendcast never decrypts, so a scrambled service is marked like one that its device will not stream. */
    TunerChannel toTunerChannel() {
        return new TunerChannel(
                number,
                name.isEmpty() ? number : name,
                multiplex(),
                tuning.frequencyHz(),
                transportStreamId,
                serviceId > 0 ? serviceId : TunerChannel.UNKNOWN,
                radio,
                highDefinition,
                scrambled,
                /* asBroadcast= */ true,
                videoCodec,
                audioCodec);
    }
}
