package org.mendcast.bridge.api;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.bridge.api.ApiClient.Response;

/** All requests come from loopback. Where a test needs another sender, it plays the trusted proxy that names one. */
class GuardsTest {
    private static TestBridge house;
    private static ApiClient browser;

    @BeforeAll
    static void start(@TempDir Path folder) {
        house = TestBridge.start(folder, Map.of("host-names", "tv.example.org", "trusted-proxies", "127.0.0.1"));
        browser = house.choosePassword();
    }

    @AfterAll
    static void stop() {
        house.close();
    }

    @Test
    void settingsNeedASessionOrAToken() {
        assertThat(house.anonymous().get("/api/settings").status()).isEqualTo(401);
        assertThat(house.anonymous()
                        .with("Authorization", "Bearer mendcast_x")
                        .get("/api/settings")
                        .status())
                .isEqualTo(401);
        assertThat(browser.get("/api/settings").status()).isEqualTo(200);
        assertThat(house.script().get("/api/settings").status()).isEqualTo(200);
    }

    @Test
    void aSessionIsHiddenFromScriptsAndOtherSitesAndEndsOnSigningOut() {
        Response signedIn = house.anonymous()
                .with("X-Forwarded-Proto", "https")
                .send("POST", "/api/session", "{'password': '" + TestBridge.PASSWORD + "'}");
        assertThat(signedIn.header("Set-Cookie")).contains("HttpOnly", "SameSite=Strict", "Secure");

        String cookie = signedIn.header("Set-Cookie").replaceFirst(";.*", "");
        ApiClient second = house.anonymous().with("Cookie", "other={\"a\": [1, 2]}; " + cookie);
        assertThat(second.get("/api/settings").status()).isEqualTo(200);
        second.send("DELETE", "/api/session", "");
        assertThat(second.get("/api/settings").status()).isEqualTo(401);
    }

    @Test
    void aTokenCanNeitherMakeTokensNorExportSecrets() {
        assertThat(house.script()
                        .send("POST", "/api/tokens", "{'name': 'more'}")
                        .status())
                .isEqualTo(403);
        assertThat(house.script().get("/api/settings/export?secrets=true").status())
                .isEqualTo(403);
    }

    @Test
    void guessesAreRefusedWithATimeToWait() {
        ApiClient stranger = house.anonymous().with("X-Forwarded-For", "127.0.0.9");
        String guess = "{'password': '" + "x".repeat(2000) + "'}";
        for (int i = 0; i < 5; i++) {
            assertThat(stranger.send("POST", "/api/session", guess).status()).isEqualTo(401);
        }
        Response refused = stranger.send("POST", "/api/session", guess);
        assertThat(refused.status()).isEqualTo(429);
        assertThat(Integer.parseInt(refused.header("Retry-After"))).isBetween(1, 15);
    }

    @ParameterizedTest
    @ValueSource(strings = {"localhost:5004", "[::1]:5004", "nas", "nas.local", "TV.Example.org.:443", "tv.home.arpa"})
    void namesThatNoOutsiderCanRegisterAreAnswered(String host) {
        assertThat(house.anonymous().with("Host", host).get("/api/session").status())
                .isEqualTo(200);
    }

    @ParameterizedTest
    @ValueSource(strings = {"rebind.example", "127.0.0.1.example", "localhost.example:5004", "x.tv.example.org"})
    void otherNamesAreRefusedWithTheRemedy(String host) {
        Response refused = house.script().with("Host", host).get("/api/settings");
        assertThat(refused.status()).isEqualTo(403);
        assertThat(refused.error()).contains("host-names");
    }

    @Test
    void aChangeFromAnotherSiteOrPortIsRefused() {
        String change = "{'max-delay': '1s'}";
        for (ApiClient forged : new ApiClient[] {
            browser.with("Origin", "http://other.example"),
            browser.with("Origin", "http://127.0.0.1:1"),
            browser.with("Origin", "null"),
            browser.with("Sec-Fetch-Site", "same-site")
        }) {
            assertThat(forged.send("PATCH", "/api/settings", change).status()).isEqualTo(403);
            assertThat(forged.send("POST", "/api/session", "{'password': 'x'}").status())
                    .isEqualTo(403);
        }
        ApiClient ownPage = browser.with("Origin", house.url().replaceFirst("/$", ""));
        assertThat(ownPage.send("PATCH", "/api/settings", change).status()).isEqualTo(200);
    }

    @Test
    void thePageComesWithAStrictPolicyAndIsRevalidated() {
        Response page = house.anonymous().get("/");
        assertThat(page.header("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
        assertThat(house.anonymous()
                        .with("If-None-Match", page.header("ETag"))
                        .get("/")
                        .status())
                .isEqualTo(304);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/page/../META-INF/MANIFEST.MF", "/page/%2e%2e/x.js", "/page/lib/uplot.d.ts", "/auto/x"})
    void nothingElseInTheJarIsServed(String path) {
        Response response = house.anonymous().get(path);
        assertThat(response.status()).isIn(400, 404);
        assertThat(response.body()).isEmpty();
    }

    @Test
    void aBodyPastTheLimitIsRefusedBeforeItIsSent() {
        Response refused = house.anonymous()
                .with("Content-Length", String.valueOf(RouteTable.MAX_BODY_BYTES + 1))
                .send("POST", "/api/session", "");
        assertThat(refused.status()).isEqualTo(413);
        assertThat(refused.error()).contains("64 KiB");
    }

    @Test
    void badJsonIsRefusedByCauseWithoutBeingQuoted() {
        assertThat(signInError("[".repeat(5000))).contains("nested");
        assertThat(signInError("{\n'password': hunter2}")).contains("line 2").doesNotContain("hunter2");
        assertThat(signInError("{'password': 5}")).contains("must be text");
        assertThat(signInError("{'pasword': 'x'}")).contains("no field \"pasword\"", "password");
        assertThat(signInError("[]")).contains("object");
    }

    @Test
    void aWrongMethodIsToldTheRightOnes() {
        Response refused = browser.send("DELETE", "/api/settings", "");
        assertThat(refused.status()).isEqualTo(405);
        assertThat(refused.header("Allow")).isEqualTo("GET, PATCH");
    }

    private static String signInError(String body) {
        Response refused = house.anonymous().send("POST", "/api/session", body);
        assertThat(refused.status()).isEqualTo(400);
        return refused.error();
    }
}
