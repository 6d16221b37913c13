package org.mendcast.bridge.lineup;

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
}
