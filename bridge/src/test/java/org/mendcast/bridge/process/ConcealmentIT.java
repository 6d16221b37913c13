package org.mendcast.bridge.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.demo.StandIns;

/** One aerial in bad weather, and no group. */
class ConcealmentIT {
    @TempDir
    Path folder;

    @Test
    void viewerGetsNoGapAndConcealedTimeIsNotCountedAsRepaired() throws Exception {
        try (StandIns air = new StandIns(1, 1, 2);
                House house = new House(folder, air.url(0))) {
            house.start().awaitLineup();
            try (Viewer viewer = new Viewer(house.httpPort(), 1)) {
                house.serve().await("a picture", () -> viewer.packets() > 100);
                air.setWeatherPercent(80);
                house.serve()
                        .await(
                                "concealed damage",
                                () -> metric(house, "concealed_picture_seconds") > 1
                                        && metric(house, "concealed_sound_seconds") > 0
                                        && metric(house, "unrepaired_packets") > 0);

                assertThat(viewer.gaps()).isZero();
                assertThat(metric(house, "repaired_packets")).isZero();
            }
        }
    }

    private static double metric(House house, String name) {
        Matcher value = Pattern.compile("mendcast_" + name + "_total\\{channel=\"1\"} (\\S+)")
                .matcher(Child.get(house.httpPort(), "/metrics"));
        return value.find() ? Double.parseDouble(value.group(1)) : Double.NaN;
    }
}
