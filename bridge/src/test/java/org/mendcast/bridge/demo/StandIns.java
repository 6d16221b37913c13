package org.mendcast.bridge.demo;

import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** The demo's broadcast, weather and tuners, for tests and measurements that run bridges as separate processes. */
public final class StandIns implements AutoCloseable {
    public static final int CHANNELS = 3;

    private static final List<String> NAMES = List.of("One", "Two", "Three");

    private final Air air;
    private final List<StandInTuner> tuners = new ArrayList<>();
    private volatile long lastTuneInNanos;

    /** @param sparedHouses one of this many houses, counted from the first, receives each frame intact */
    public StandIns(long seed, int houses, int sparedHouses) {
        air = new Air(new Weather(seed, sparedHouses)) {
            @Override
            void play(int house, int service, OutputStream out, BooleanSupplier wanted)
                    throws IOException, InterruptedException {
                super.play(house, service, new FirstFlushTimer(out), wanted);
            }
        };
        for (int house = 0; house < houses; house++) {
            tuners.add(new StandInTuner(air, house, NAMES, 0));
        }
    }

    public String url(int house) {
        return tuners.get(house).url();
    }

    public int tunersInUse(int house) {
        return tuners.get(house).tunersInUse();
    }

    public void setWeatherPercent(int percent) {
        air.weather().setSeverityPercent(percent);
    }

    /** When the latest stream sent its first PAT, PMT and picture. */
    public long lastTuneInNanos() {
        return lastTuneInNanos;
    }

    /** Cuts a house's tuner off for a while, as a reboot does. */
    public void reset(int house, long offMillis) throws InterruptedException {
        int port = tuners.get(house).port();
        tuners.get(house).close();
        Thread.sleep(offMillis);
        tuners.set(house, new StandInTuner(air, house, NAMES, port));
    }

    @Override
    public void close() {
        tuners.forEach(StandInTuner::close);
    }

    private final class FirstFlushTimer extends FilterOutputStream {
        private boolean flushed;

        FirstFlushTimer(OutputStream out) {
            super(out);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            out.write(bytes, offset, length);
        }

        @Override
        public void flush() throws IOException {
            if (!flushed) {
                flushed = true;
                lastTuneInNanos = System.nanoTime();
            }
            out.flush();
        }
    }
}
