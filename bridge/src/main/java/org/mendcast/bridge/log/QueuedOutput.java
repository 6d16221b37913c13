package org.mendcast.bridge.log;

import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/**
 * Lines on their way to a stream that may block, as standard error does under a stuck journal or a paused terminal. A
 * thread of its own writes them. When too many wait, new ones are dropped and counted.
 */
final class QueuedOutput extends OutputStream {
    static final int MAX_QUEUED_BYTES = 1 << 20;

    private static final long LAST_WRITE_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Supplier<PrintStream> target;
    private final Deque<byte[]> lines = new ArrayDeque<>();
    private int queuedBytes;
    private long droppedLines;
    private long unreportedLines;
    private boolean started;
    private boolean exiting;
    private long exitDeadlineNanos;

    QueuedOutput(Supplier<PrintStream> target) {
        this.target = target;
    }

    /** Until this is called, callers write for themselves. Returns false if it had been. */
    synchronized boolean start() {
        if (started) {
            return false;
        }
        started = true;
        Thread writer = new Thread(this::writeQueued, "mendcast-log");
        writer.setDaemon(true);
        writer.start();
        return true;
    }

    /** The process is ending: from now on lines are waited for, a second in all. */
    synchronized void finish() {
        exiting = true;
        exitDeadlineNanos = System.nanoTime() + LAST_WRITE_NANOS;
        awaitWritten();
    }

    synchronized long droppedLines() {
        return droppedLines;
    }

    @Override
    public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
        byte[] line = Arrays.copyOfRange(bytes, offset, offset + length);
        if (!started) {
            print(line);
        } else if (queuedBytes + length > MAX_QUEUED_BYTES) {
            droppedLines++;
            unreportedLines++;
        } else {
            if (exiting && lines.isEmpty()) {
                exitDeadlineNanos = System.nanoTime() + LAST_WRITE_NANOS;
            }
            enqueue(line);
            if (exiting) {
                awaitWritten();
            }
        }
    }

    private void enqueue(byte[] line) {
        lines.add(line);
        queuedBytes += line.length;
        notifyAll();
    }

    private void awaitWritten() {
        try {
            while (!lines.isEmpty() && exitDeadlineNanos - System.nanoTime() > 0) {
                TimeUnit.NANOSECONDS.timedWait(this, exitDeadlineNanos - System.nanoTime());
            }
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        }
    }

    private void writeQueued() {
        try {
            while (true) {
                print(awaitLine());
                onWritten();
            }
        } catch (InterruptedException stop) {
            Thread.currentThread().interrupt();
        }
    }

    private synchronized byte[] awaitLine() throws InterruptedException {
        while (lines.isEmpty()) {
            wait();
        }
        return lines.element();
    }

    private synchronized void onWritten() {
        queuedBytes -= lines.remove().length;
        if (lines.isEmpty() && unreportedLines > 0) {
            enqueue((unreportedLines + " lines are missing here, because nothing was reading the log.\n")
                    .getBytes(StandardCharsets.UTF_8));
            unreportedLines = 0;
        }
        notifyAll();
    }

    private void print(byte[] line) {
        PrintStream stream = target.get();
        stream.write(line, 0, line.length);
        stream.flush();
    }
}
