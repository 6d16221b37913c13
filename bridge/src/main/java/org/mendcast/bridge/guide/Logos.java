package org.mendcast.bridge.guide;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import org.mendcast.bridge.lineup.Lineup;
import org.mendcast.bridge.lineup.LineupEntry;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.problem.Refusal;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Each channel's logo: the one that the household uploaded, or else a copy of the one that its XMLTV names. */
final class Logos {
    static final String PATH = "/logos/";
    static final int MAX_BYTES = 2 << 20;

    private static final Logger LOG = LoggerFactory.getLogger(Logos.class);
    /** Of all copies together. Further logos keep their own addresses, and are counted. */
    private static final long MAX_COPIED_BYTES = 128L << 20;

    private static final Duration REFRESH = Duration.ofDays(30);
    private static final Duration RETRY = Duration.ofHours(6);

    private record Failure(String url, long atNanos) {}

    private final Node node;
    private final Lineup lineup;
    private final Importer importer;
    private final Clock clock;
    private final Runnable onChange;
    private final LogoFolder uploads;
    private final LogoFolder copies;
    private final AtomicLong notCopied;
    /** At most one for each channel. It belongs to the thread that copies. */
    private final Map<Integer, Failure> failures = new HashMap<>();

    Logos(Node node, Lineup lineup, Importer importer, Path folder, Clock clock, Runnable onChange) {
        this.node = node;
        this.lineup = lineup;
        this.importer = importer;
        this.clock = clock;
        this.onChange = onChange;
        uploads = new LogoFolder(folder.resolve("uploaded-logos"), lineup.deviceId(), node.problems());
        copies = new LogoFolder(folder.resolve("xmltv-logos"), lineup.deviceId(), node.problems());
        notCopied = node.overflows().counter("guide_logos");
    }

    /** Empty if there is none. One that has not been copied keeps its own address. */
    String urlOf(int id, String baseUrl) {
        String iconUrl = importer.iconOf(id).map(Importer.Icon::url).orElse("");
        return uploads.entry(id)
                .or(() -> copies.entry(id).filter(copy -> copy.url().equals(iconUrl)))
                .map(entry -> baseUrl + PATH + entry.fileName())
                .orElse(iconUrl);
    }

    Optional<StoredLogo> pictureOf(int id) {
        return lineup.byId(id).flatMap(entry -> uploads.read(id).or(() -> copies.read(id)));
    }

    boolean isUploaded(int id) {
        return uploads.entry(id).isPresent();
    }

    void upload(int id, byte[] picture) {
        uploads.put(id, checked("", picture));
        onChange.run();
    }

    void removeUploaded(int id) {
        uploads.remove(id);
        onChange.run();
    }

    /** Call it often, from one thread. It blocks while it downloads. */
    void copyDue() {
        if (importer.active().isEmpty()) {
            return;
        }
        long copiedBytes = 0;
        List<String> faults = new ArrayList<>();
        for (LineupEntry entry : lineup.entries()) {
            int id = entry.id();
            Optional<Importer.Icon> icon = importer.iconOf(id).filter(it -> entry.listed() && isDue(id, it.url()));
            if (icon.isPresent()) {
                try {
                    copy(id, icon.get(), copiedBytes);
                } catch (IOException | Refusal failure) {
                    failures.put(id, new Failure(icon.get().url(), node.engine().nowNanos()));
                    faults.add("channel " + entry.number() + ": " + failure.getMessage());
                }
            }
            copiedBytes += copies.entry(id).map(LogoFolder.Entry::bytes).orElse(0);
        }
        if (!faults.isEmpty()) {
            LOG.info("{} of the guide's logos could not be copied, first that of {}", faults.size(), faults.get(0));
        }
    }

    private boolean isDue(int id, String url) {
        Failure failure = failures.get(id);
        if (failure != null
                && failure.url.equals(url)
                && node.engine().nowNanos() - failure.atNanos < RETRY.toNanos()) {
            return false;
        }
        long staleSeconds = clock.instant().minus(REFRESH).getEpochSecond();
        return copies.entry(id)
                .filter(copy -> copy.url().equals(url) && copy.savedAtSeconds() > staleSeconds)
                .isEmpty();
    }

    private void copy(int id, Importer.Icon icon, long copiedBytes) throws IOException {
        if (copiedBytes > MAX_COPIED_BYTES) {
            notCopied.incrementAndGet();
            throw new Refusal("The logos take more than " + (MAX_COPIED_BYTES >> 20) + " MB.");
        }
        try (InputStream in = icon.source().openLogo(icon.url())) {
            copies.put(id, checked(icon.url(), in.readNBytes(MAX_BYTES + 1)));
        }
        onChange.run();
    }

    private StoredLogo checked(String url, byte[] picture) {
        if (picture.length > MAX_BYTES) {
            throw new Refusal("The logo is larger than " + (MAX_BYTES >> 20) + " MB. Scale it down.");
        }
        if (StoredLogo.kindOf(picture).isEmpty()) {
            throw new Refusal("The logo is no PNG, JPEG, GIF or WebP picture. Save it as one of those.");
        }
        return new StoredLogo(url, clock.instant().getEpochSecond(), picture);
    }
}
