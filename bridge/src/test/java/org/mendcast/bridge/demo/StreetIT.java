package org.mendcast.bridge.demo;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.process.House;
import org.mendcast.bridge.process.Viewer;

/** Three processes that know each other only through invitations. */
class StreetIT {
    private static final long SEED = 1;
    private static final int PACKETS_IN_FOUR_SECONDS = 1600;

    @TempDir
    Path folder;

    @Test
    void invitedHousesMendEachOtherWithAndWithoutTheirHost() throws Exception {
        // The weather always spares one of the two guests, so between them they hold every packet.
        try (StandIns air = new StandIns(SEED, 3, 2);
                House guest = new House(folder.resolve("guest"), air.url(0));
                House otherGuest = new House(folder.resolve("other"), air.url(1));
                House host = new House(folder.resolve("host"), air.url(2))) {
            String codeFromBeforeServe = host.invite();
            assertThat(codeFromBeforeServe).as("all that invite prints").doesNotContainAnyWhitespaces();
            host.start("--conceal=off", "--lending=off").awaitLineup();
            guest.start("--conceal=off", "--lending=off", "--join", codeFromBeforeServe)
                    .awaitLineup();
            otherGuest
                    .start("--conceal=off", "--lending=off", "--join", host.invite())
                    .awaitLineup();

            air.setWeatherPercent(60);
            try (Viewer atGuest = new Viewer(guest.httpPort(), 1);
                    Viewer atOtherGuest = new Viewer(otherGuest.httpPort(), 1);
                    Viewer atHost = new Viewer(host.httpPort(), 1);
                    Viewer unhelped = new Viewer(guest.httpPort(), 2)) {
                awaitClearPicture(guest, List.of(atGuest, atOtherGuest, atHost));
                host.serve().kill();
                long unhelpedBefore = unhelped.gaps();
                awaitClearPicture(guest, List.of(atGuest, atOtherGuest));
                assertThat(unhelped.gaps()).as("gaps without help, meanwhile").isGreaterThan(unhelpedBefore);
                assertThat(List.of(atGuest, atOtherGuest)).noneMatch(Viewer::hasEnded);
            }
        }
    }

    /** Waits for four seconds in which no viewer has a gap, though each aerial has about four a second. */
    private static void awaitClearPicture(House house, List<Viewer> viewers) throws InterruptedException {
        long[] gapsAndPacketsAtLastGap = {-1, 0};
        house.serve().await("a clear picture in every house", () -> {
            long gaps = viewers.stream().mapToLong(Viewer::gaps).sum();
            long packets = viewers.stream().mapToLong(Viewer::packets).min().orElseThrow();
            if (gaps != gapsAndPacketsAtLastGap[0]) {
                gapsAndPacketsAtLastGap[0] = gaps;
                gapsAndPacketsAtLastGap[1] = packets;
            }
            return packets - gapsAndPacketsAtLastGap[1] > PACKETS_IN_FOUR_SECONDS;
        });
    }
}
