package org.mendcast.bridge.guide;

import java.io.IOException;
import java.util.Base64;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mendcast.plugin.guide.Listing;
import org.mendcast.plugin.guide.Packing;
import org.mendcast.plugin.guide.Schedule;

/**
 * The file of one channel's guide.
 *
 * @param origin a fingerprint of the settings that it was imported with, or empty
 * @param programmes a {@link Packing} in Base64
 * @param channelMarkup absent from older files
 */
record StoredListing(
        String origin,
        String iconUrl,
        String programmes,
        @Nullable String channelMarkup) {
    StoredListing {
        Objects.requireNonNull(origin);
        Objects.requireNonNull(iconUrl);
        Objects.requireNonNull(programmes);
    }

    static StoredListing of(String origin, Listing listing) {
        byte[] packed = Packing.pack(listing.schedule().programmes());
        return new StoredListing(
                origin, listing.iconUrl(), Base64.getEncoder().encodeToString(packed), listing.channelMarkup());
    }

    Listing unpack() throws IOException {
        try {
            return new Listing(
                    new Schedule(Packing.unpack(Base64.getDecoder().decode(programmes))),
                    iconUrl,
                    Objects.requireNonNullElse(channelMarkup, ""));
        } catch (IllegalArgumentException notBase64) {
            throw new IOException(notBase64);
        }
    }
}
