package org.mendcast.bridge.dvb;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.mendcast.bridge.node.Threads;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerText;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A running program of dvb-tools, which cannot outlive us.
 *
 * <p>An orphan would hold the tuner until somebody found it. So the program runs under a shell that kills it when the
 * shell's input ends. We hold the other end of that pipe, and the kernel closes it however we die. The programs keep no
 * state that a kill could spoil, and unlike SIGTERM, which they look for once a second, it frees the tuner at once.
 */
final class Tool implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Tool.class);
    private static final int MAX_LINE_BYTES = 1_024;
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(3);
    private static final Pattern COMPLAINT = Pattern.compile("(?i)^(error|warning|couldn't|can't)|: error|not found");

    /** The arguments reach the program as they are: the shell never reads them as commands. */
    private static final String WATCHED = """
            exec 3<&0
            "$@" 3<&- & tool=$!
            (read -r _ <&3; kill -9 "$tool") >/dev/null 2>&1 & watcher=$!
            exec >/dev/null 2>&1
            wait "$tool"; status=$?
            kill -9 "$watcher"; wait
            exit "$status"
            """;

    private final Process process;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile String complaint = "";

    private Tool(Process process) {
        this.process = process;
    }

    /** Starts the command, and hands each line of its output and of its errors to {@code lines} on another thread. */
    static Tool start(List<String> command, Consumer<String> lines) throws TunerException {
        List<String> watched = new ArrayList<>(List.of("/bin/sh", "-c", WATCHED, "mendcast"));
        watched.addAll(command);
        ProcessBuilder builder = new ProcessBuilder(watched).redirectErrorStream(true);
        // Their messages are translated.
        builder.environment().put("LC_ALL", "C");
        try {
            LOG.debug("Running {}", command);
            Tool tool = new Tool(builder.start());
            Threads.start("dvb-tool", () -> tool.drain(lines));
            return tool;
        } catch (IOException e) {
            throw new TunerException(
                    TunerException.Kind.FAILED, "Cannot run " + command.get(0) + ": " + e.getMessage(), e);
        }
    }

    /** Completes when the program has ended and its last line is handed over. */
    CompletableFuture<Void> ended() {
        return ended;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nobody waits for the action.
    void whenEnded(Runnable action) {
        ended.thenRun(action);
    }

    /** Returns whether the program ended in time. */
    boolean await(Duration patience) throws InterruptedException {
        return completes(ended, patience);
    }

    static boolean completes(CompletableFuture<?> event, Duration patience) throws InterruptedException {
        try {
            event.get(patience.toNanos(), TimeUnit.NANOSECONDS);
            return true;
        } catch (TimeoutException e) {
            return false;
        } catch (ExecutionException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Only once it has ended. */
    boolean succeeded() throws InterruptedException {
        return process.waitFor() == 0;
    }

    /** The line that best tells why the program failed: its latest error, or else its latest warning. */
    String complaint() {
        return complaint;
    }

    private void drain(Consumer<String> lines) {
        ByteArrayOutputStream pending = new ByteArrayOutputStream();
        try (InputStream output = new BufferedInputStream(process.getInputStream(), MAX_LINE_BYTES)) {
            for (int next = output.read(); next >= 0; next = output.read()) {
                if (next == '\n' || next == '\r') {
                    deliver(pending, lines);
                } else if (pending.size() < MAX_LINE_BYTES) {
                    pending.write(next);
                }
            }
            deliver(pending, lines);
        } catch (IOException e) {
            LOG.debug("Lost a DVB program's output", e);
        } finally {
            ended.complete(null);
        }
    }

    private void deliver(ByteArrayOutputStream pending, Consumer<String> lines) {
        String line = TunerText.oneLine(pending.toString(StandardCharsets.UTF_8));
        pending.reset();
        if (COMPLAINT.matcher(line).find() && (complaint.isEmpty() || !line.startsWith("WARNING"))) {
            complaint = line;
        }
        if (!line.isEmpty()) {
            lines.accept(line);
        }
    }

    /** Returns when the program is gone and the tuner is free, even if the thread is interrupted. */
    @Override
    public void close() {
        try {
            process.getOutputStream().close();
        } catch (IOException e) {
            LOG.debug("A DVB program's input was already closed", e);
        }
        boolean interrupted = Thread.interrupted();
        try {
            if (!process.waitFor(STOP_PATIENCE.toMillis(), TimeUnit.MILLISECONDS)) {
                LOG.warn("A DVB program is stuck in the adapter's driver. If it stays so, plug the adapter in again.");
            }
        } catch (InterruptedException e) {
            interrupted = true;
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
