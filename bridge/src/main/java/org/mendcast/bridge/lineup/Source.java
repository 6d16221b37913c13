package org.mendcast.bridge.lineup;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.link.ServiceKey;
import org.mendcast.engine.tuner.TunerChannel;

/**
 * One way to receive a channel.
 *
 * @param tunerUrl the device, as the {@code tuner} setting names it
 * @param learned what the stream's own PAT said when it was last tuned
 */
public record Source(
        String tunerUrl, TunerChannel channel, @Nullable ServiceKey learned) {
    public Source {
        Objects.requireNonNull(tunerUrl);
        Stream.of(channel.number(), channel.name(), channel.multiplex(), channel.videoCodec(), channel.audioCodec())
                .forEach(Objects::requireNonNull);
    }

    /** The service that this source carries, if the air or the device has told. */
    public Optional<ServiceKey> service() {
        if (learned != null) {
            return Optional.of(learned);
        }
        return channel.transportStreamId() == TunerChannel.UNKNOWN || channel.programNumber() == TunerChannel.UNKNOWN
                ? Optional.empty()
                : Optional.of(new ServiceKey(channel.transportStreamId(), channel.programNumber()));
    }

    /** Whether the two are known to carry different services. */
    public boolean contradicts(Source other) {
        return service().isPresent()
                && other.service().isPresent()
                && !service().equals(other.service());
    }

    /** Whether two devices' listings should be one broadcast from one transmitter. Only its content can prove that. */
    public boolean isSameTransmission(Source other) {
        boolean sameListing = channel.name().equalsIgnoreCase(other.channel.name());
        boolean bothTellFrequency = channel.frequencyHz() != 0 && other.channel.frequencyHz() != 0;
        return !tunerUrl.equals(other.tunerUrl)
                && channel.asBroadcast()
                && other.channel.asBroadcast()
                && !contradicts(other)
                && (sameListing || (service().isPresent() && other.service().isPresent()))
                && (!bothTellFrequency || isOnFrequencyOf(other));
    }

    /** Tells it from its channel's other sources, for as long as the device lists it in the same place. */
    public String key() {
        return Integer.toHexString(List.of(tunerUrl, channel.number(), channel.multiplex(), channel.programNumber())
                .hashCode());
    }

    /** Lists differ by a transmitter's offset of 167 kHz. */
    boolean isOnFrequencyOf(Source other) {
        long hertz = channel.frequencyHz();
        return hertz != 0 && Math.abs(hertz - other.channel.frequencyHz()) < 500_000;
    }
}
