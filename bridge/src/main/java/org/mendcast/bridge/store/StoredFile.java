package org.mendcast.bridge.store;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.engine.tuner.TunerText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A record kept as a JSON object with a {@code "format"} version. It is replaced atomically and has mode 0600. A file
 * that is damaged, or that a newer release wrote, is refused and never overwritten.
 */
public final class StoredFile<T> {
    public static final int FORMAT = 1;
    public static final String FORMAT_KEY = "format";
    private static final Logger LOG = LoggerFactory.getLogger(StoredFile.class);
    private static final long MAX_BYTES = 64L << 20;

    private final Path path;
    private final Class<T> type;
    private @Nullable FileTime lastKnownGood;
    private @Nullable FileTime lastRead;

    public StoredFile(Path path, Class<T> type) {
        this.path = path;
        this.type = type;
    }

    public Path path() {
        return path;
    }

    /**
     * The stored value, or empty if there is no file. A record's constructor may throw to call the file damaged.
     *
     * @throws Refusal if the file is unreadable, damaged or newer
     */
    public synchronized Optional<T> read() {
        lastKnownGood = null;
        try {
            FileTime modified = Files.getLastModifiedTime(path);
            if (Files.size(path) > MAX_BYTES) {
                throw damaged("(it is larger than " + (MAX_BYTES >> 20) + " MB)", null);
            }
            byte[] content = Files.readAllBytes(path);
            T value = parse(TunerText.decode(content));
            if (!modified.equals(lastRead)) {
                TunerText.firstGuessedLine(content).ifPresent(this::warnOfGuess);
            }
            lastRead = modified;
            lastKnownGood = modified;
            return Optional.of(value);
        } catch (NoSuchFileException absent) {
            return Optional.empty();
        } catch (JsonProcessingException failure) {
            throw damaged(Json.describe(failure), failure);
        } catch (IOException failure) {
            throw new Refusal("Cannot read " + path + ": " + AtomicFiles.explain(failure), failure);
        }
    }

    /** @throws Refusal if the disk refuses, or if the present file is one that {@link #read} refuses */
    public synchronized void write(T value) {
        if (lastKnownGood == null || !lastKnownGood.equals(modified())) {
            read();
        }
        ObjectNode document = Json.MAPPER.createObjectNode().put(FORMAT_KEY, FORMAT);
        document.setAll(Json.MAPPER.<ObjectNode>valueToTree(value));
        try {
            AtomicFiles.write(path, (Json.MAPPER.writeValueAsString(document) + "\n").getBytes(StandardCharsets.UTF_8));
        } catch (JsonProcessingException impossible) {
            throw new IllegalStateException(impossible);
        }
        lastKnownGood = modified();
    }

    private void warnOfGuess(int line) {
        LOG.warn(
                "Line {} of {} is not UTF-8, and is read as Latin-1. If that garbles it, save it as UTF-8.",
                line,
                path);
    }

    private T parse(String text) throws JsonProcessingException {
        if (text.isBlank()) {
            throw damaged("at line 1 (it is empty)", null);
        }
        Header header = Json.MAPPER.readValue(text, Header.class);
        JsonNode format = header == null ? null : header.format();
        if (format == null || !format.isIntegralNumber() || format.asLong() < 1) {
            throw damaged("at line 1 (it does not begin with \"format\": " + FORMAT + ")", null);
        }
        if (format.asLong() > FORMAT) {
            throw new Refusal(path + " has format " + format + ", which a newer Mendcast wrote. Upgrade Mendcast, or"
                    + " move the file away to start afresh.");
        }
        return Json.MAPPER.readValue(text, type);
    }

    private @Nullable FileTime modified() {
        try {
            return Files.getLastModifiedTime(path);
        } catch (IOException unknown) {
            return null;
        }
    }

    private Refusal damaged(String where, @Nullable Throwable cause) {
        return new Refusal(
                path + " is damaged " + where + " and was left as it is. Correct it, or move it away to start afresh.",
                cause);
    }

    private record Header(@Nullable JsonNode format) {}
}
