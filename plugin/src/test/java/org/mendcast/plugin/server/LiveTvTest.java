package org.mendcast.plugin.server;

import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.post;
import static com.github.tomakehurst.wiremock.client.WireMock.serverError;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.mendcast.plugin.server.FakeMediaServer.API_KEY;
import static org.mendcast.plugin.server.FakeMediaServer.PASSWORD;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.tomakehurst.wiremock.stubbing.StubMapping;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LiveTvTest {
    private static final String DEVICE_ID = "10A1B2C3";
    private static final ServerClient CLIENT = new ServerClient("1.0", Duration.ofSeconds(5));

    private final FakeTuner tuner = new FakeTuner(DEVICE_ID);
    private final BridgeEntry bridge = new BridgeEntry(tuner.url(), DEVICE_ID, "", "");
    private FakeMediaServer server;

    @AfterEach
    void stop() {
        server.close();
        tuner.close();
    }

    @ParameterizedTest
    @ValueSource(strings = {"10.9.11", "10.10.7", "10.11.11", "12.0.0", "emby"})
    void registersOnceKeepsTheUsersEditsAndRemovesOnlyItsOwn(String version) throws Exception {
        LiveTv liveTv = signIn(version, FakeMediaServer.ADMIN);
        server.tuners().addObject().put("Id", "iptv").put("Type", "m3u").put("Url", "/srv/iptv.m3u");
        server.guides().addObject().put("Id", "other").put("Type", "xmltv").put("Path", "/srv/xmltv.xml");

        Registration first = liveTv.register(bridge);

        ObjectNode savedTuner = (ObjectNode) server.tuners().get(1);
        ObjectNode savedGuide = (ObjectNode) server.guides().get(1);
        assertThat(savedTuner.path("Url").asText()).isEqualTo(tuner.url());
        assertThat(savedTuner.path("TunerCount").asInt(-1)).isZero();
        assertThat(savedTuner.path("AllowHWTranscoding").asBoolean(true)).isFalse();
        assertThat(savedTuner.has("AllowMappingByNumber")).isEqualTo(version.equals("emby"));
        assertThat(savedGuide.path("Path").asText()).isEqualTo(tuner.url() + "/xmltv.xml");
        assertThat(savedGuide.path("EnableAllTuners").asBoolean(true)).isFalse();
        assertThat(savedGuide.path("EnabledTuners")).containsExactly(savedTuner.get("Id"));
        assertThat(server.refreshes()).isOne();
        assertThat(first.warnings()).isEmpty();

        savedTuner.put("IgnoreDts", false).put("TunerCount", 3).put("FieldOfALaterVersion", "kept");
        savedGuide.putArray("ChannelMappings").addObject().put("Name", "hdhr_5").put("Value", "7");
        JsonNode tuners = server.tuners().deepCopy();
        JsonNode guides = server.guides().deepCopy();

        assertThat(liveTv.register(bridge)).isEqualTo(first);
        assertThat(liveTv.check(first.entry())).isEqualTo(first);
        assertThat(server.tuners()).isEqualTo(tuners);
        assertThat(server.guides()).isEqualTo(guides);

        assertThat(liveTv.unregister(bridge)).isTrue();
        assertThat(liveTv.unregister(bridge)).isFalse();
        assertThat(server.tuners().findValuesAsText("Id")).containsExactly("iptv");
        assertThat(server.guides().findValuesAsText("Id")).containsExactly("other");
        assertThatThrownBy(() -> liveTv.check(bridge)).hasMessageContaining("no longer has Mendcast's tuner");
    }

    @Test
    void aBridgeWithANewAddressOrANewDeviceIdTakesOverItsEntries() throws Exception {
        LiveTv liveTv = withApiKey();
        BridgeEntry first = liveTv.register(bridge).entry();
        try (FakeTuner moved = new FakeTuner(DEVICE_ID)) {
            BridgeEntry second = liveTv.register(new BridgeEntry(moved.url(), DEVICE_ID, "", ""))
                    .entry();
            assertThat(second).isEqualTo(new BridgeEntry(moved.url(), DEVICE_ID, first.tunerId(), first.guideId()));

            ((ObjectNode) server.tuners().get(0)).put("DeviceId", "10000000").put("Url", moved.url() + "/");
            assertThat(liveTv.register(second).entry()).isEqualTo(second);
            assertThat(server.guides().findValuesAsText("Path")).containsExactly(moved.url() + "/xmltv.xml");
        }
    }

    @Test
    void warnsOfARealTunerAheadButNotOfOneBehind() throws Exception {
        LiveTv liveTv = withApiKey();
        server.tuners().addObject().put("Id", "a").put("Type", "hdhomerun").put("Url", "http://ahead.invalid");
        liveTv.register(bridge);
        server.tuners().addObject().put("Id", "b").put("Type", "hdhomerun").put("Url", "http://behind.invalid");

        assertThat(liveTv.register(bridge).warnings())
                .singleElement()
                .asString()
                .contains("ahead.invalid", "bypass repair");
    }

    @ParameterizedTest
    @CsvSource({"10.11.6, guest", "10.11.7, manager", "12.0.0, manager", "emby, guest"})
    void aUserWithoutRightsIsToldWhatToUse(String version, String user) throws Exception {
        LiveTv liveTv = signIn(version, user);
        assertThatThrownBy(() -> liveTv.register(bridge)).hasMessageContaining("administrator");
        assertThat(server.tuners()).isEmpty();
    }

    @Test
    void managingLiveTvIsEnoughInOlderVersionsThoughTasksAreForbidden() throws Exception {
        signIn("10.11.6", FakeMediaServer.MANAGER).register(bridge);
        assertThat(server.guides()).hasSize(1);
    }

    @Test
    void anAddressThatTheServerCannotReachIsNamed() throws Exception {
        LiveTv liveTv = withApiKey();
        BridgeEntry wrong = new BridgeEntry(tuner.url() + "/nothing", DEVICE_ID, "", "");
        assertThatThrownBy(() -> liveTv.register(wrong))
                .hasMessageContaining("cannot reach Mendcast at " + wrong.url());
        assertThat(server.guides()).isEmpty();
    }

    @Test
    void anAddressThatLeadsTheServerToAnotherTunerIsTakenBack() throws Exception {
        LiveTv liveTv = withApiKey();
        try (FakeTuner other = new FakeTuner("10FFFFF0")) {
            BridgeEntry wrong = new BridgeEntry(other.url(), DEVICE_ID, "", "");
            assertThatThrownBy(() -> liveTv.register(wrong)).hasMessageContaining("another tuner");
            assertThat(server.tuners()).isEmpty();

            liveTv.register(bridge);
            assertThatThrownBy(() -> liveTv.register(wrong)).hasMessageContaining("another tuner");
            assertThat(server.tuners().findValuesAsText("Url")).containsExactly(tuner.url());
        }
    }

    @Test
    void aRegistrationThatFailedHalfWayIsCompletedWithoutADuplicate() throws Exception {
        LiveTv liveTv = withApiKey();
        StubMapping broken =
                server.wireMock().stubFor(post("/LiveTv/ListingProviders").willReturn(serverError()));
        assertThatThrownBy(() -> liveTv.register(bridge)).hasMessageContaining("would not add a guide");
        server.wireMock().removeStub(broken);

        liveTv.register(bridge);

        assertThat(server.tuners()).hasSize(1);
        assertThat(server.guides()).hasSize(1);
    }

    @Test
    void aProxysPageIsNotTakenForAnEmptyConfiguration() throws Exception {
        LiveTv liveTv = withApiKey();
        server.wireMock().stubFor(get("/System/Configuration/livetv").willReturn(ok("<html>Sign in</html>")));
        assertThatThrownBy(() -> liveTv.register(bridge)).hasMessageContaining("proxy");
        assertThat(server.tuners()).isEmpty();
    }

    private LiveTv withApiKey() throws ServerException {
        server = FakeMediaServer.jellyfin("12.0.0");
        return CLIENT.liveTv(CLIENT.identify(server.url()), "client", API_KEY);
    }

    private LiveTv signIn(String version, String user) throws ServerException {
        server = version.equals("emby") ? FakeMediaServer.emby() : FakeMediaServer.jellyfin(version);
        ServerInfo info = CLIENT.identify(server.url());
        return CLIENT.liveTv(info, "client", CLIENT.signIn(info, "client").withPassword(user, PASSWORD));
    }
}
