package org.mendcast.bridge.dvb;

import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerException;
import org.mendcast.engine.tuner.TunerStream;
import org.xnio.IoUtils;

/** A whole multiplex. dvbv5-zap holds the frontend and the filter and reports the signal, while we read the packets. */
final class ZapStream implements TunerStream {
    private static final String ENTRY = "multiplex";
    private static final String READY = "can now be opened";

    private final Tool zap;
    private final FileChannel dvr;
    private final DvrReader reader;
    private final AtomicReference<@Nullable Signal> signal;

    private ZapStream(Tool zap, FileChannel dvr, AtomicReference<@Nullable Signal> signal, AtomicLong overflows) {
        this.zap = zap;
        this.dvr = dvr;
        this.reader = new DvrReader(dvr, overflows);
        this.signal = signal;
        // dvr0 has no end of file: without zap it just falls silent.
        zap.whenEnded(() -> IoUtils.safeClose(dvr));
    }

    static ZapStream open(Adapter adapter, Tuning tuning, AtomicLong overflows)
            throws TunerException, InterruptedException {
        List<String> command = adapter.command("dvbv5-zap", tuning);
        CompletableFuture<Void> ready = new CompletableFuture<>();
        AtomicReference<@Nullable Signal> signal = new AtomicReference<>();
        try (Scratch channels = Scratch.holding(tuning.toSection(ENTRY))) {
            command.addAll(List.of("-c", channels.path().toString(), "-P", "-r", ENTRY));
            Tool zap = Tool.start(command, line -> {
                StatusLine.parse(line, tuning.isSatellite()).ifPresent(signal::set);
                if (line.contains(READY)) {
                    ready.complete(null);
                }
            });
            ZapStream stream = null;
            try {
                awaitLock(adapter, tuning, zap, ready);
                stream = new ZapStream(zap, openDvr(adapter), signal, overflows);
                return stream;
            } finally {
                if (stream == null) {
                    zap.close();
                }
            }
        }
    }

    /** Before zap says so, dvr0 could be carrying the multiplex of another program. */
    private static void awaitLock(Adapter adapter, Tuning tuning, Tool zap, CompletableFuture<Void> ready)
            throws TunerException, InterruptedException {
        if (!Tool.completes(
                CompletableFuture.anyOf(ready, zap.ended()), adapter.host().lockTimeout())) {
            throw new TunerException(
                    TunerException.Kind.NO_SIGNAL,
                    String.format(
                            Locale.ROOT,
                            "%s finds no signal on %.3f MHz. Check the aerial, or scan for channels again.",
                            adapter,
                            tuning.frequencyHz() / 1e6));
        }
        if (zap.ended().isDone()) {
            throw adapter.failure(zap.complaint());
        }
    }

    private static FileChannel openDvr(Adapter adapter) throws TunerException {
        try {
            return FileChannel.open(adapter.dvr());
        } catch (AccessDeniedException e) {
            throw adapter.failure("Permission denied");
        } catch (IOException e) {
            throw adapter.failure("cannot open " + e.getMessage());
        }
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        try {
            return reader.read(buffer, offset, length);
        } catch (ClosedChannelException e) {
            return -1;
        }
    }

    @Override
    public Optional<Signal> signal() {
        return Optional.ofNullable(signal.get());
    }

    @Override
    public void close() {
        IoUtils.safeClose(dvr);
        zap.close();
    }
}
