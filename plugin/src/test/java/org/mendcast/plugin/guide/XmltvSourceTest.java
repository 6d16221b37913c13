package org.mendcast.plugin.guide;

import static com.github.tomakehurst.wiremock.client.WireMock.get;
import static com.github.tomakehurst.wiremock.client.WireMock.ok;
import static com.github.tomakehurst.wiremock.client.WireMock.temporaryRedirect;
import static com.github.tomakehurst.wiremock.core.WireMockConfiguration.options;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.github.tomakehurst.wiremock.junit5.WireMockExtension;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.plugin.face.ListedChannel;

class XmltvSourceTest {
    @RegisterExtension
    static final WireMockExtension WEB = WireMockExtension.newInstance()
            .options(options().bindAddress("127.0.0.1").dynamicPort())
            .build();

    @Test
    void followsRedirectsAndLogsIn() throws Exception {
        WEB.stubFor(get("/old").withBasicAuth("me", "secret").willReturn(temporaryRedirect("/new")));
        WEB.stubFor(get("/new")
                .willReturn(ok("<tv><programme channel='1' start='202403112000' stop='202403112100'>"
                        + "<title>A</title></programme></tv>")));
        XmltvSource source = XmltvSource.parse("http://me:secret@127.0.0.1:" + WEB.getPort() + "/old");
        try (InputStream in = source.open()) {
            List<ListedChannel> lineup = List.of(new ListedChannel("1", "One", false, false, false, "", ""));
            assertThat(XmltvReader.read(in, lineup, Map.of()).listingOf("1")).isPresent();
        }
        assertThat(source).hasToString("127.0.0.1");
    }

    @Test
    void aZoneAndAShiftMayFollowTheAddress() {
        XmltvSource source = XmltvSource.parse("/srv/a#b.xml#shift=-1h30min#zone=europe/berlin");
        assertThat(source.file()).contains(Path.of("/srv/a#b.xml"));
        assertThat(source.text()).isEqualTo("/srv/a#b.xml#zone=Europe/Berlin#shift=-90min");
        assertThatIllegalArgumentException()
                .isThrownBy(() -> XmltvSource.parse("a.xml#shift=1"))
                .withMessageContaining("+1h");
    }

    @Test
    void whatMayNotBeLocalIsNotEvenAskedFor() {
        URI logo = URI.create("http://127.0.0.1:" + WEB.getPort() + "/logo.png");
        assertThatThrownBy(() -> Download.open(logo, Map.of(), Duration.ofMinutes(1), /* mayBeLocal= */ false))
                .hasMessageContaining("your own network");
        assertThat(WEB.getAllServeEvents()).isEmpty();
    }

    @Test
    void saysWhyASourceCannotBeOpened(@TempDir Path folder) {
        WEB.stubFor(get("/loop").willReturn(temporaryRedirect("/loop")));
        WEB.stubFor(get("/local").willReturn(temporaryRedirect(folder.toUri().toString())));
        String site = "http://127.0.0.1:" + WEB.getPort();
        assertThatThrownBy(() -> XmltvSource.parse(site + "/gone?key=1").open())
                .hasMessage("the server answered HTTP 404");
        assertThatThrownBy(() -> XmltvSource.parse(site + "/loop").open()).hasMessageContaining("redirects");
        assertThatThrownBy(() -> XmltvSource.parse(site + "/local").open()).hasMessageContaining("redirects");
        assertThatThrownBy(() -> XmltvSource.parse("file://" + folder).open()).hasMessageContaining("no such file");
        assertThatIllegalArgumentException().isThrownBy(() -> XmltvSource.parse("ftp://127.0.0.1/guide.xml"));
    }
}
