package org.mendcast.bridge.face;

import io.undertow.server.HttpServerExchange;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.Objects;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.mendcast.bridge.live.Screen;
import org.mendcast.engine.output.Chunk;
import org.mendcast.engine.tuner.TunerException;
import org.xnio.IoUtils;
import org.xnio.channels.StreamSinkChannel;

/**
 * Writes one viewer's stream without ever blocking. The engine only queues references to chunks that all viewers share,
 * and the connection's I/O thread writes what the socket takes. The headers leave with the first chunk.
 */
final class HttpScreen implements Screen {
    /** Twice the largest key frame cache, and 7 s at 19 Mbit/s. A viewer further behind is dropped. */
    static final int MAX_BACKLOG_BYTES = 16 << 20;

    /** The same for streams too thin to reach that size soon. */
    static final long MAX_BACKLOG_NANOS = TimeUnit.SECONDS.toNanos(30);

    private static final int CHUNKS_PER_WRITE = 8;

    /** The JDK copies what it is given to native memory, and keeps that, so a write is no larger than this. */
    private static final int SLICE_BYTES = 128 << 10;

    private static final long LAST_WRITE_SECONDS = 2;

    private final HttpServerExchange exchange;
    private final Runnable flush = this::flush;
    private final Deque<Queued> backlog = new ArrayDeque<>();
    private final @Nullable ByteBuffer[] writing = new ByteBuffer[CHUNKS_PER_WRITE];
    private int backlogBytes;
    private boolean flushing;
    private boolean ended;
    private @Nullable StreamSinkChannel socket;

    private record Queued(ByteBuffer bytes, long sinceNanos) {}

    HttpScreen(HttpServerExchange exchange) {
        this.exchange = exchange;
    }

    @Override
    public synchronized boolean show(Chunk chunk, long nowNanos) {
        Queued oldest = backlog.peek();
        if (backlogBytes > MAX_BACKLOG_BYTES
                || (oldest != null && nowNanos - oldest.sinceNanos() > MAX_BACKLOG_NANOS)) {
            return false;
        }
        for (int at = 0; at < chunk.length(); at += SLICE_BYTES) {
            int length = Math.min(SLICE_BYTES, chunk.length() - at);
            backlog.add(new Queued(ByteBuffer.wrap(chunk.bytes(), chunk.offset() + at, length), nowNanos));
        }
        backlogBytes += chunk.length();
        flushSoon();
        return true;
    }

    @Override
    public void refuse(TunerException reason) {
        onIoThread(() -> StreamError.of(reason).send(exchange));
    }

    /** What is queued may still leave, so that a timed recording ends on a whole packet. */
    @Override
    public synchronized void end() {
        ended = true;
        flushSoon();
        onIoThread(this::disconnectSoon);
    }

    private void disconnectSoon() {
        try {
            exchange.getIoThread().executeAfter(this::disconnect, LAST_WRITE_SECONDS, TimeUnit.SECONDS);
        } catch (RejectedExecutionException serverStopping) {
            // A stopping thread still runs the tasks that it has, but sets no more timers.
            disconnect();
        }
    }

    private void flushSoon() {
        if (!flushing) {
            flushing = true;
            onIoThread(flush);
        }
    }

    private void flush() {
        if (!exchange.getConnection().isOpen()) {
            return;
        }
        try {
            StreamSinkChannel out = socket();
            for (int count = nextWrite(); count > 0; count = nextWrite()) {
                long written = out.write(writing, 0, count);
                boolean socketFull = Objects.requireNonNull(writing[count - 1]).hasRemaining();
                onWritten(written);
                if (socketFull) {
                    out.resumeWrites();
                    return;
                }
            }
            out.suspendWrites();
            if (isFinished()) {
                exchange.endExchange();
            }
        } catch (IOException viewerLeft) {
            disconnect();
        }
    }

    private StreamSinkChannel socket() {
        if (socket == null) {
            socket = exchange.getResponseChannel();
            socket.getWriteSetter().set(writable -> flush());
        }
        return socket;
    }

    private synchronized int nextWrite() {
        int count = 0;
        for (Iterator<Queued> queued = backlog.iterator(); count < writing.length && queued.hasNext(); ) {
            writing[count++] = queued.next().bytes();
        }
        flushing = count > 0;
        return count;
    }

    private synchronized void onWritten(long bytes) {
        backlogBytes -= (int) bytes;
        Arrays.fill(writing, null);
        while (!backlog.isEmpty() && !backlog.element().bytes().hasRemaining()) {
            backlog.remove();
        }
    }

    private synchronized boolean isFinished() {
        return ended && backlog.isEmpty();
    }

    private void disconnect() {
        IoUtils.safeClose(exchange.getConnection());
    }

    private void onIoThread(Runnable task) {
        try {
            exchange.getIoThread().execute(task);
        } catch (RejectedExecutionException serverStopped) {
            // Stopping the server has closed the connection.
        }
    }
}
