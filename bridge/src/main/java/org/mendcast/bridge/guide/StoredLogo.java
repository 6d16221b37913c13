package org.mendcast.bridge.guide;

import java.nio.charset.StandardCharsets;
import java.util.Objects;
import java.util.Optional;

/**
 * The file of one channel's logo.
 *
 * @param url where it was fetched, or empty if it was uploaded
 * @param picture in Base64 on disk
 */
record StoredLogo(String url, long savedAtSeconds, byte[] picture) {
    StoredLogo {
        Objects.requireNonNull(url);
        if (kindOf(picture).isEmpty()) {
            throw new IllegalArgumentException("It holds no picture");
        }
    }

    /** The extension, which is also the media subtype. SVG is left out, since it can hold scripts. */
    static Optional<String> kindOf(byte[] picture) {
        String head = new String(picture, 0, Math.min(picture.length, 12), StandardCharsets.ISO_8859_1);
        if (head.startsWith("\u0089PNG\r\n")) {
            return Optional.of("png");
        } else if (head.startsWith("ÿØÿ")) {
            return Optional.of("jpeg");
        } else if (head.startsWith("GIF87a") || head.startsWith("GIF89a")) {
            return Optional.of("gif");
        }
        return head.startsWith("RIFF") && head.startsWith("WEBP", 8) ? Optional.of("webp") : Optional.empty();
    }

    String kind() {
        return kindOf(picture).orElseThrow();
    }
}
