package org.mendcast.bridge.api;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.URLEncoder;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.NotEmpty;
import org.mendcast.bridge.api.RouteTable.Access;
import org.mendcast.bridge.api.RouteTable.Route;

class RequestParsingTest {
    private static final Route ROUTE =
            new Route("POST", "/api/tuners/{id}/scan", Access.LOGIN, 0, request -> Reply.DONE);

    @Property(tries = 300, seed = "1")
    void anyBytesAreAnObjectOrABadRequest(@ForAll byte[] junk) {
        assertReadOrRefused(() -> ApiJson.readObject(junk));
    }

    @Property(tries = 300, seed = "2")
    void anyPunctuationIsAnObjectOrABadRequest(
            @ForAll @Chars({'{', '}', '[', ']', '"', ':', ',', '\\', '1', 'e'}) String junk) {
        assertReadOrRefused(() -> ApiJson.readObject(junk.getBytes(UTF_8)));
    }

    @Property(tries = 300, seed = "3")
    void anyIdSurvivesBeingPartOfAPath(@ForAll @NotEmpty String id) {
        String segment = URLEncoder.encode(id, UTF_8).replace("+", "%20");
        assertThat(ROUTE.match("/api/tuners/" + segment + "/scan")).contains(id);
    }

    @Property(tries = 300, seed = "4")
    void anyPathIsMatchedOrNotOrABadRequest(@ForAll @Chars({'%', '/', '-', '2', 'f', 's'}) String junk) {
        assertReadOrRefused(() -> ROUTE.match("/api/tuners/" + junk + "scan"));
    }

    @Example
    void aNewChannelListKeepsTheAdaptersOtherOptions() {
        assertThat(TunerEndpoints.optionsBesideTheList("dvb://0")).isEmpty();
        assertThat(TunerEndpoints.optionsBesideTheList("dvb://0?lnb=EXTENDED&channels=/old.conf&satellites=A,B"))
                .isEqualTo("&lnb=EXTENDED&satellites=A,B");
    }

    private static void assertReadOrRefused(Runnable parse) {
        try {
            parse.run();
        } catch (ApiException refused) {
            assertThat(refused.status()).isEqualTo(400);
        }
    }
}
