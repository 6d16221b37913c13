package org.mendcast.plugin.server;

import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.okJson;
import static com.github.tomakehurst.wiremock.client.WireMock.temporaryRedirect;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.client.ResponseDefinitionBuilder;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class ServerClientTest {
    private static final ServerClient CLIENT = new ServerClient("1.0", Duration.ofSeconds(5));
    private static final ServerClient IMPATIENT = new ServerClient("1.0", Duration.ZERO);

    private final FakeMediaServer server = FakeMediaServer.jellyfin("10.11.11");

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void findsTheBaseUrlFromTheRedirectAndWorksUnderIt() throws Exception {
        server.setBaseUrl("/media/jellyfin");
        ServerInfo info = CLIENT.identify(server.url());
        assertThat(info.url()).isEqualTo(server.url() + "/media/jellyfin");
        assertThat(CLIENT.identify(info.url() + "/web/index.html#!/home.html")).isEqualTo(info);

        CLIENT.liveTv(info, "client", FakeMediaServer.API_KEY).refreshGuide();
        assertThat(server.refreshes()).isOne();
    }

    @Test
    void waitsForAServerThatIsStartingButNotForEver() throws Exception {
        server.beStartingFor(3);
        assertThatThrownBy(() -> IMPATIENT.identify(server.url())).hasMessageContaining("still starting");
        assertThat(CLIENT.identify(server.url()).version()).isEqualTo("10.11.11");

        answerPublicInfo(okJson("{\"id\":\"1\",\"version\":\"10.11.0\",\"startupWizardCompleted\":false}"));
        assertThatThrownBy(() -> IMPATIENT.identify(server.url())).hasMessageContaining("still starting");
    }

    @Test
    void saysWhatIsWrongWithAnAddress() {
        answerPublicInfo(temporaryRedirect("http://127.0.0.2/login"));
        assertThatThrownBy(() -> CLIENT.identify(server.url())).hasMessageContaining("redirects elsewhere");
        answerPublicInfo(temporaryRedirect("/web/"));
        assertThatThrownBy(() -> CLIENT.identify(server.url())).hasMessageContaining("redirects elsewhere");
        answerPublicInfo(ok("[".repeat(LimitedBody.MAX_BYTES * 2)));
        assertThatThrownBy(() -> CLIENT.identify(server.url())).hasMessageContaining("does not answer as Jellyfin");
        answerPublicInfo(okJson("{\"Id\":\"1\",\"Version\":\"10.10.7\",\"StartupWizardCompleted\":false}"));
        assertThatThrownBy(() -> CLIENT.identify(server.url())).hasMessageContaining("wizard");
        String url = server.url();
        server.close();
        assertThatThrownBy(() -> CLIENT.identify(url)).hasMessageContaining("Cannot reach " + url);
    }

    @Test
    void refusesWrongSecretsWithoutRepeatingThem() throws Exception {
        ServerInfo info = CLIENT.identify(server.url());
        assertThatThrownBy(() -> CLIENT.signIn(info, "client").withPassword("admin", "hunter2"))
                .hasMessageContaining("does not know that user")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> CLIENT.liveTv(info, "client", "hunter2").refreshGuide())
                .hasMessageContaining("does not accept")
                .hasMessageNotContaining("hunter2");
        assertThatThrownBy(() -> CLIENT.liveTv(info, "client", "two\r\nlines")).hasMessageContaining("no API key");
    }

    @Test
    void quickConnectWaitsForApprovalExpiresAndMayBeOff() throws Exception {
        ServerInfo info = CLIENT.identify(server.url());
        SignIn signIn = CLIENT.signIn(info, "client");
        SignIn.QuickConnect pending = signIn.startQuickConnect();
        assertThat(pending.code()).isEqualTo(FakeMediaServer.QUICK_CONNECT_CODE);
        assertThat(signIn.poll(pending)).isEmpty();

        server.approveQuickConnect(FakeMediaServer.ADMIN);
        CLIENT.liveTv(info, "client", signIn.poll(pending).orElseThrow()).refreshGuide();
        assertThat(server.refreshes()).isOne();

        server.expireQuickConnect();
        assertThatThrownBy(() -> signIn.poll(pending)).hasMessageContaining("expired");
        server.disableQuickConnect();
        assertThatThrownBy(signIn::startQuickConnect).hasMessageContaining("switched off");
    }

    @Test
    void theAddressOfARealTunerIsNotTakenForTheBridges() {
        server.wireMock().stubFor(get("/discover.json").willReturn(okJson("{\"DeviceID\":\"10A1B2C3\"}")));
        assertThatThrownBy(() -> CLIENT.deviceIdAt(server.url())).hasMessageContaining("another tuner");
    }

    private void answerPublicInfo(ResponseDefinitionBuilder response) {
        server.wireMock().stubFor(get("/System/Info/Public").willReturn(response));
    }
}
