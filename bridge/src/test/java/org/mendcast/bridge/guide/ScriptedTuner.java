package org.mendcast.bridge.guide;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.mendcast.engine.si.Tables;
import org.mendcast.engine.tuner.DeviceInfo;
import org.mendcast.engine.tuner.ScanProgress;
import org.mendcast.engine.tuner.Signal;
import org.mendcast.engine.tuner.TunerChannel;
import org.mendcast.engine.tuner.TunerDevice;
import org.mendcast.engine.tuner.TunerStream;

/** One tuner and three multiplexes, whose packets the test hands over. Channel N is program N of stream N. */
final class ScriptedTuner implements TunerDevice {
    private final Map<String, Stream> open = new ConcurrentHashMap<>();

    @Override
    public DeviceInfo describe() {
        return new DeviceInfo("scripted", "Scripted", "Test", 1);
    }

    @Override
    public List<TunerChannel> channels() {
        return List.of(channel(1, "One"), channel(2, "Two"), channel(3, "Three"));
    }

    @Override
    public TunerStream open(TunerChannel channel) {
        Stream stream = new Stream();
        open.put(channel.multiplex(), stream);
        return stream;
    }

    @Override
    public void scan(ScanProgress progress) {
        throw new UnsupportedOperationException();
    }

    /** Returns when the bridge has taken the sections, and enough stuffing for its framer to pass them on. */
    void send(String multiplex, List<byte[]> eitSections) throws InterruptedException {
        ByteArrayOutputStream packets = new ByteArrayOutputStream();
        eitSections.forEach(section -> Tables.send((bytes, at) -> packets.write(bytes, at, 188), 0x12, section));
        Tables.send((bytes, at) -> packets.write(bytes, at, 188), 0x1FFF, new byte[8 * 184]);
        for (int tries = 0; !isOpen(multiplex) && tries < 5000; tries++) {
            Thread.sleep(1);
        }
        Stream stream = open.get(multiplex);
        stream.chunks.add(packets.toByteArray());
        if (!stream.taken.tryAcquire(10, TimeUnit.SECONDS)) {
            throw new AssertionError("Nobody reads " + multiplex);
        }
    }

    private boolean isOpen(String multiplex) {
        return open.containsKey(multiplex) && !open.get(multiplex).closed;
    }

    private static TunerChannel channel(int n, String name) {
        return new TunerChannel("" + n, name, "mux" + n, n * 8_000_000L, n, n, false, false, false, true, "", "");
    }

    private static final class Stream implements TunerStream {
        final BlockingQueue<byte[]> chunks = new LinkedBlockingQueue<>();
        final Semaphore taken = new Semaphore(-1);
        volatile boolean closed;

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            taken.release();
            try {
                byte[] chunk = chunks.take();
                System.arraycopy(chunk, 0, buffer, offset, chunk.length);
                return closed ? -1 : chunk.length;
            } catch (InterruptedException e) {
                throw new IOException(e);
            }
        }

        @Override
        public Optional<Signal> signal() {
            return Optional.empty();
        }

        @Override
        public void close() {
            closed = true;
            chunks.add(new byte[0]);
        }
    }
}
