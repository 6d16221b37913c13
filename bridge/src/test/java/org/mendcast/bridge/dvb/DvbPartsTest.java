package org.mendcast.bridge.dvb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.bridge.store.StoredFile;
import org.mendcast.engine.tuner.FrequencyPlan;
import org.mendcast.engine.tuner.Signal;

class DvbPartsTest {
    @Test
    void readsUrlsAsPeopleTypeThem() {
        DvbUrl url = DvbUrl.parse("dvb://adapter1/?channels=/tv/R&B 100%+%C3%A9.conf&LNB=dbs&satellites=19.2E,13E");

        assertThat(url.adapter()).isEqualTo(1);
        assertThat(url.channels().orElseThrow().toString()).startsWith("/tv/R&B 100%+");
        assertThat(url.lnb()).isEqualTo("DBS");
        assertThat(url.satellites()).containsExactly("19.2E", "13E");
        Path awkward = Path.of("/a b/c&lnb=d,%41");
        assertThat(DvbUrl.parse(DvbUrl.of(0, awkward)).channels()).contains(awkward);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"dvb://", "dvb://x", "dvb://0?channel=a", "dvb://0?channels=", "dvb://0?lnb=-x", "dvb://0?plan=x"
            })
    void refusesOtherUrls(String url) {
        assertThatIllegalArgumentException().isThrownBy(() -> DvbUrl.parse(url));
    }

    @ParameterizedTest
    @CsvSource({
        "Lock (0x1f) Quality= Good Signal= -34.51dBm C/N= 33.75dB UCB= 0, true, 100, 100",
        "Lock (0x1f) Signal= -72.50dBm C/N= 15.00dB, true, 50, 50",
        "Carrier(0x03) Signal= 61.96% C/N= 0.40%, false, 62, 0",
        "(0x00) Signal= -999907.13dBm, false, -1, -1"
    })
    void readsSignalFigures(String line, boolean locked, int strength, int quality) {
        assertThat(StatusLine.parse(line, false)).contains(new Signal(locked, strength, quality));
    }

    @Property(seed = "1", tries = 300)
    void junkFromAProgramGivesFiguresInRangeAndNoSystems(@ForAll String junk, @ForAll double figure) {
        Signal signal = StatusLine.parse("(0x1f) Signal= " + figure + "dBm C/N= " + junk, true)
                .orElseThrow();

        assertThat(List.of(signal.strengthPercent(), signal.qualityPercent())).allMatch(it -> it >= -1 && it <= 100);
        assertThat(Frontend.parse(0, List.of(junk)).systems()).isEmpty();
    }

    @Test
    void anOverflowIsCountedAndReadingGoesOn() throws IOException {
        AtomicLong overflows = new AtomicLong();
        DvrReader reader = new DvrReader(dvrThatGives(1, 0, 2, 0, 0, 0, 0), overflows);
        byte[] read = new byte[2];

        assertThat(reader.read(read, 0, 2) + reader.read(read, 1, 1)).isEqualTo(2);
        assertThat(read).containsExactly(1, 2);
        assertThatIOException().isThrownBy(() -> reader.read(read, 0, 1));
        assertThat(overflows).hasValue(1);
    }

    @Test
    void aRescanKeepsNumbersAndTheChannelsOfAMultiplexThatWasNotHeard() {
        List<DvbChannel> earlier = List.of(
                channel("1", "Moved", 474, 1),
                channel("2", "Faded", 474, 2),
                channel("3", "Closed", 482, 3),
                channel("801", "Unnumbered", 482, 4));
        List<DvbChannel> found = List.of(
                channel("", "New", 482, 9),
                channel("", "Renamed", 482, 4),
                channel("1", "Moved", 490, 1),
                channel("1", "Other region", 498, 5));

        assertThat(Scan.merge(found, earlier))
                .extracting(DvbChannel::number, DvbChannel::name)
                .containsExactlyInAnyOrder(
                        tuple("1", "Moved"),
                        tuple("2", "Faded"),
                        tuple("800", "Other region"),
                        tuple("801", "Renamed"),
                        tuple("802", "New"));
    }

    @Test
    void aBlindScanSuitsTheAdapter() {
        assertThat(BlindScan.places(List.of("DVBT", "DVBT2", "DVBS"), Optional.empty()))
                .map(Tuning::frequencyHz)
                .hasSize(2 * 57)
                .contains(177_500_000L, 474_000_000L, 858_000_000L);
        assertThat(BlindScan.places(List.of("ATSC", "DVBC/ANNEX_B"), Optional.empty()))
                .map(Tuning::frequencyHz)
                .contains(57_000_000L, 213_000_000L, 605_000_000L);
        assertThat(BlindScan.places(List.of("DVBT"), FrequencyPlan.named("au-bcast")))
                .allMatch(tuning -> tuning.get(Tuning.BANDWIDTH).equals("7000000"));
        assertThat(BlindScan.places(List.of("DVBS2"), Optional.empty())).isEmpty();
    }

    @Test
    void aScanStoredInFormat1StillOpens() throws Exception {
        Path sample = Path.of(getClass().getResource("scan-format-1.json").toURI());

        assertThat(new StoredFile<>(sample, StoredScan.class).read())
                .contains(new StoredScan("0badc0de", List.of(channel("1", "One", 474, 7))));
    }

    private static DvbChannel channel(String number, String name, int megahertz, int serviceId) {
        Tuning tuning = new Tuning(Map.of(Tuning.SYSTEM, "DVBT", Tuning.FREQUENCY, megahertz + "000000"));
        return new DvbChannel(number, name, tuning, 1, serviceId, 0, false, true, false, "H264", "AAC");
    }

    /** Each read gives one byte, or fails for a 0. */
    private static ReadableByteChannel dvrThatGives(Integer... reads) {
        Queue<Integer> left = new ArrayDeque<>(List.of(reads));
        return new ReadableByteChannel() {
            @Override
            public int read(ByteBuffer into) throws IOException {
                int next = left.remove();
                if (next == 0) {
                    throw new IOException("Value too large for defined data type");
                }
                into.put((byte) next);
                return 1;
            }

            @Override
            public boolean isOpen() {
                return true;
            }

            @Override
            public void close() {}
        };
    }
}
