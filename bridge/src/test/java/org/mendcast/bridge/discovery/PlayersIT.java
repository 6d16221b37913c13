package org.mendcast.bridge.discovery;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.process.Child;
import org.mendcast.bridge.process.House;
import org.mendcast.bridge.store.Json;
import org.mendcast.engine.testing.Tools;

/** What a media server does once it has found the bridge: it hands each listed URL to ffprobe. */
class PlayersIT {
    @Test
    void ffprobeDecodesPicturesFromEveryUrlOfTheLineupAndThePlaylist(@TempDir Path folder) throws Exception {
        Path ffprobe = Tools.require("ffprobe");
        try (StandIns tuners = new StandIns(1, 1, 1);
                House house = new House(folder, tuners.url(0))) {
            tuners.setWeatherPercent(0);
            house.start().awaitLineup();
            List<String> urls = new ArrayList<>(Json.MAPPER
                    .readTree(Child.get(house.httpPort(), "/lineup.json"))
                    .findValuesAsText("URL"));
            Child.get(house.httpPort(), "/playlist.m3u")
                    .lines()
                    .filter(line -> line.startsWith("http"))
                    .forEach(urls::add);

            assertThat(urls).hasSize(2 * StandIns.CHANNELS).doesNotHaveDuplicates();
            for (String url : urls) {
                List<Object> arguments = new ArrayList<>(List.of("-v", "error", "-analyzeduration", "300000"));
                arguments.addAll(List.of("-select_streams", "v", "-read_intervals", "%+1", "-count_frames"));
                arguments.addAll(List.of("-show_entries", "stream=nb_read_frames", "-of", "json", url));
                String probed =
                        Child.start(folder, ffprobe, arguments.toArray()).result();

                assertThat(Json.MAPPER
                                .readTree(probed)
                                .at("/streams/0/nb_read_frames")
                                .asInt())
                        .as(url)
                        .isGreaterThan(10);
            }
        }
    }
}
