package org.mendcast.hdhomerun;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.hc.core5.http.Method;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerException.Kind;
import org.mendcast.engine.tuner.TunerStream;

/** The HTTP API of every model since 2014, and of the PRIME. */
final class HttpTuner implements Driver {
    /** A device takes ten seconds to report that a channel has no signal. */
    private static final Duration TUNE_PATIENCE = Duration.ofSeconds(15);

    private static final Duration DOCUMENT_PATIENCE = Duration.ofSeconds(5);
    private static final Duration SCAN_PATIENCE = Duration.ofMinutes(30);
    private static final long SCAN_POLL_MILLIS = 500;
    private static final int MAX_MISSED_SCAN_POLLS = 5;

    private final Endpoint endpoint;
    private final Description description;
    private final String label;
    private volatile @Nullable Lineup lineup;
    private volatile boolean givesWholeMultiplexes = true;

    HttpTuner(Endpoint endpoint, Description description) {
        this.endpoint = endpoint;
        this.description = description;
        this.label = "The HDHomeRun at " + endpoint;
    }

    @Override
    public List<TunerChannel> channels() throws IOException, TunerException {
        return fetchLineup().channels();
    }

    private Lineup fetchLineup() throws IOException, TunerException {
        JsonNode document = Json.fetch(endpoint, "/lineup.json?tuning", DOCUMENT_PATIENCE);
        if (!document.isArray()) {
            document = Json.fetch(endpoint, "/lineup.json", DOCUMENT_PATIENCE);
        }
        if (!document.isArray()) {
            throw new TunerException(
                    Kind.FAILED, label + " gave no readable channel list. Restart it, or update its firmware.");
        }
        Lineup fetched = new Lineup(document, description, givesWholeMultiplexes);
        lineup = fetched;
        return fetched;
    }

    @Override
    public TunerStream open(TunerChannel channel) throws IOException, TunerException {
        Lineup.Entry entry = entryFor(channel);
        if (!Lineup.isWholeMultiplex(channel)) {
            return stream(channel, entry.port(), entry.target());
        }
        try {
            return stream(channel, entry.port(), "/auto/ch" + channel.frequencyHz());
        } catch (TunerException e) {
            if (e.kind() != Kind.UNKNOWN_CHANNEL) {
                throw e;
            }
            // It tells frequencies but does not tune by them. From now on each channel is listed as its own stream.
            TunerStream program = stream(channel, entry.port(), entry.target());
            givesWholeMultiplexes = false;
            return program;
        }
    }

    private Lineup.Entry entryFor(TunerChannel channel) throws IOException, TunerException {
        Optional<Lineup.Entry> entry = Optional.ofNullable(lineup).flatMap(known -> known.find(channel.number()));
        if (entry.isEmpty()) {
            entry = fetchLineup().find(channel.number());
        }
        return entry.orElseThrow(() -> new TunerException(
                Kind.UNKNOWN_CHANNEL,
                label + " no longer lists channel " + channel.number() + ". Scan for channels again."));
    }

    private TunerStream stream(TunerChannel channel, int port, String target) throws IOException, TunerException {
        boolean askForOriginal = description.transcoder() && !target.contains("transcode=");
        String original = target + (target.contains("?") ? "&" : "?") + "transcode=none";
        HttpExchange exchange = tune(port, askForOriginal ? original : target);
        if (askForOriginal && Refusal.of(exchange).code() == Refusal.UNKNOWN_TRANSCODE_PROFILE) {
            exchange.close();
            exchange = tune(port, target);
        }
        if (!exchange.succeeded()) {
            exchange.close();
            throw Refusal.of(exchange).toException(label, "stream channel " + channel.number());
        }
        return new HttpStream(exchange, endpoint, channel);
    }

    private HttpExchange tune(int port, String target) throws IOException {
        return HttpExchange.send(Method.GET, endpoint.withPort(port), target, TUNE_PATIENCE);
    }

    @Override
    public void scan(ScanProgress progress) throws IOException, TunerException, InterruptedException {
        JsonNode status = scanStatus();
        if (!Json.flag(status, "ScanInProgress")) {
            if (!Json.flag(status, "ScanPossible")) {
                throw new TunerException(
                        Kind.BUSY, label + " cannot scan now. Stop its streams, or scan from its own web page.");
            }
            String source = URLEncoder.encode(Json.text(status, "Source"), StandardCharsets.UTF_8);
            command("start" + (source.isEmpty() ? "" : "&source=" + source));
        }
        try {
            followScan(progress);
        } catch (InterruptedException e) {
            command("abort");
            throw e;
        }
        progress.onProgress(100, channels().size());
    }

    private void followScan(ScanProgress progress) throws IOException, TunerException, InterruptedException {
        long deadlineNanos = System.nanoTime() + SCAN_PATIENCE.toNanos();
        int missedPolls = 0;
        while (System.nanoTime() - deadlineNanos < 0) {
            Thread.sleep(SCAN_POLL_MILLIS);
            try {
                JsonNode status = scanStatus();
                if (!Json.flag(status, "ScanInProgress")) {
                    return;
                }
                missedPolls = 0;
                progress.onProgress(
                        (int) Json.number(status, "Progress", 100, 0), (int) Json.number(status, "Found", 0xFFFF, 0));
            } catch (IOException e) {
                if (++missedPolls > MAX_MISSED_SCAN_POLLS) {
                    throw e;
                }
            }
        }
        command("abort");
        throw new TunerException(Kind.FAILED, label + " did not finish its scan in half an hour. Restart it.");
    }

    private JsonNode scanStatus() throws IOException {
        return Json.fetch(endpoint, "/lineup_status.json", DOCUMENT_PATIENCE);
    }

    private void command(String scan) throws IOException, TunerException {
        try (HttpExchange exchange =
                HttpExchange.send(Method.POST, endpoint, "/lineup.post?scan=" + scan, DOCUMENT_PATIENCE)) {
            if (!exchange.succeeded()) {
                throw Refusal.of(exchange).toException(label, "scan for channels");
            }
        }
    }
}
