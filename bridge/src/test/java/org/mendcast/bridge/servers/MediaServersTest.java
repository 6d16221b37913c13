package org.mendcast.bridge.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mendcast.plugin.server.FakeMediaServer.ADMIN;
import static org.mendcast.plugin.server.FakeMediaServer.API_KEY;
import static org.mendcast.plugin.server.FakeMediaServer.GUEST;
import static org.mendcast.plugin.server.FakeMediaServer.PASSWORD;

import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.settings.Settings;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.plugin.face.ListedChannel;
import org.mendcast.plugin.server.FakeMediaServer;
import org.mendcast.plugin.server.FakeTuner;

class MediaServersTest {
    private final FakeMediaServer jellyfin = FakeMediaServer.jellyfin("12.0.0");
    private final FakeTuner bridge = new FakeTuner("10A1B2C3");
    private MediaServers servers;
    private Path file;

    @BeforeEach
    void open(@TempDir Path folder) {
        DataDirectory data = DataDirectory.open(folder);
        file = folder.resolve(ServerList.FILE_NAME);
        servers = new MediaServers(
                data,
                new Settings(data, Map.of("discovery", "off"), Map.of()),
                () -> URI.create(bridge.url()).getPort());
    }

    @AfterEach
    void stop() {
        jellyfin.close();
        bridge.close();
    }

    @Test
    void storesATokenPrivatelyAndNeverThePasswordAndLeavesNoSessionBehind() throws Exception {
        servers.connect(jellyfin.url(), Credentials.password(ADMIN, PASSWORD), "");
        ServerView view = servers.connect(jellyfin.url(), Credentials.password(ADMIN, PASSWORD), "");

        assertThat(view.bridgeUrl()).isEqualTo(bridge.url());
        assertThat(servers.servers()).containsExactly(view).containsExactly(servers.test(view.id()));
        assertThat(jellyfin.sessions()).isOne();
        assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(Files.readString(file)).doesNotContain("ssword");

        servers.remove(view.id());
        assertThat(jellyfin.tuners()).isEmpty();
        assertThat(jellyfin.sessions()).isZero();
        assertThat(servers.servers()).isEmpty();
    }

    @Test
    void aFailedSignInLeavesTheWorkingOne() {
        ServerView view = servers.connect(jellyfin.url(), Credentials.password(ADMIN, PASSWORD), "");
        assertThatThrownBy(() -> servers.connect(jellyfin.url(), Credentials.password(GUEST, PASSWORD), ""))
                .hasMessageContaining("administrator");
        assertThat(servers.reconnect(view.id(), view.url(), "")).isEqualTo(view);
        assertThat(jellyfin.sessions()).isOne();
    }

    @Test
    void quickConnectRegistersOnceApproved() {
        MediaServers.QuickConnect pending = servers.startQuickConnect(jellyfin.url(), bridge.url() + "/");
        assertThat(servers.pollQuickConnect(pending.id())).isEmpty();
        jellyfin.approveQuickConnect(ADMIN);
        assertThat(servers.pollQuickConnect(pending.id())).isPresent();
        assertThat(jellyfin.tuners().findValuesAsText("Url")).containsExactly(bridge.url());
        assertThatThrownBy(() -> servers.pollQuickConnect(pending.id())).hasMessageContaining("Start again");
    }

    @Test
    void anotherServerAtTheAddressIsNotSentTheToken() {
        ServerView view = servers.connect(jellyfin.url(), Credentials.apiKey(API_KEY), "");
        jellyfin.reinstall();
        jellyfin.wireMock().resetRequests();

        assertThatThrownBy(() -> servers.remove(view.id())).hasMessageContaining("Another server");
        assertThat(jellyfin.wireMock().getAllServeEvents())
                .isNotEmpty()
                .noneMatch(event -> event.getRequest().containsHeader("Authorization"));
        assertThat(servers.servers().get(0).lastError()).contains("Another server");
        servers.forget(view.id());
        assertThat(servers.servers()).isEmpty();
    }

    @Test
    void aFileOfFormatOneStillOpensAndADamagedOneStopsAnyChange() throws Exception {
        try (InputStream sample = getClass().getResourceAsStream("media-servers-format-1.json")) {
            Files.copy(sample, file);
        }
        assertThat(servers.servers()).extracting(ServerView::bridgeUrl).containsExactly("http://192.0.2.20:5004");

        Files.writeString(file, "{\"format\": 1, \"servers\": [{}]}");
        assertThatThrownBy(() -> servers.connect(jellyfin.url(), Credentials.apiKey(API_KEY), ""))
                .hasMessageContaining("damaged");
        assertThat(jellyfin.tuners()).isEmpty();
    }

    @Test
    void serversAreToldOfANewChannelAtOnceOfANewGuideRarelyAndOfAnEmptyLineupNever() {
        servers.connect(jellyfin.url(), Credentials.apiKey(API_KEY), "");
        List<ListedChannel> lineup = new ArrayList<>(List.of(new ListedChannel("1", "A", false, false, false, "", "")));
        AtomicLong revision = new AtomicLong();
        GuideRefresher refresher = new GuideRefresher(servers, () -> List.copyOf(lineup), revision::get);
        List<Integer> toldAtMinute = new ArrayList<>();
        for (int minute = 0; minute < 1200; minute += 5) {
            if (minute <= 200 || minute >= 1000) {
                revision.incrementAndGet();
            }
            if (minute == 700) {
                lineup.add(new ListedChannel("2", "B", false, false, false, "", ""));
            } else if (minute == 900) {
                lineup.clear();
            }
            int before = jellyfin.refreshes();
            refresher.check(Duration.ofMinutes(minute).toNanos());
            if (jellyfin.refreshes() > before) {
                toldAtMinute.add(minute);
            }
        }
        assertThat(toldAtMinute).containsExactly(65, 305, 700, 765);
    }
}
