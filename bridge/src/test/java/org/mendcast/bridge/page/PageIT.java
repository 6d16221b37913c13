package org.mendcast.bridge.page;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.mendcast.bridge.api.Demo;
import org.mendcast.bridge.api.TestBridge;
import org.mendcast.bridge.demo.StandIns;
import org.mendcast.bridge.peer.GroupStatus;
import org.mendcast.bridge.process.Child;
import org.mendcast.bridge.process.Viewer;
import org.mendcast.plugin.server.FakeMediaServer;
import org.openqa.selenium.Keys;

/** What a household does on the page, in real Chromium against whole bridges. Screenshots go to target/screenshots. */
class PageIT {
    private static final String SCRIPT = "<script>window.hacked=1</script>";
    private static final String IMAGE = "<img src=x onerror=window.hacked=1>";

    private static Browser browser;

    @TempDir
    Path folder;

    private final Deque<AutoCloseable> started = new ArrayDeque<>();

    @BeforeAll
    static void startBrowser() {
        browser = new Browser();
    }

    @AfterAll
    static void stopBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    @AfterEach
    void stopEverything() throws Exception {
        browser.open("about:blank");
        while (!started.isEmpty()) {
            started.pop().close();
        }
        browser.assertNoErrors();
    }

    @Test
    void theFirstRunLeadsToARegisteredJellyfin() throws IOException {
        TestBridge house = house("home", Map.of());
        UnscannedTuner tuner = later(new UnscannedTuner("HDHomeRun CONNECT", "Films"));
        FakeMediaServer jellyfin = later(FakeMediaServer.jellyfin("10.11.11"));

        browser.open(address(house));
        browser.type("One-time code", "AAAA-AAAA-AAAA");
        browser.type("New password", TestBridge.PASSWORD);
        browser.type("The same again", TestBridge.PASSWORD + Keys.ENTER);
        browser.awaitText("That is not the one-time code");
        inspect("first-run-password");
        browser.type("One-time code", house.oneTimeCode() + Keys.ENTER);

        browser.awaitText("The search found nothing");
        browser.type("Tuner address", tuner.address() + Keys.ENTER);
        browser.awaitText("No channels yet");
        browser.press("Scan");
        browser.awaitText("40% scanned, 1 channel found");
        inspect("first-run-tuners");
        tuner.finishScan();
        browser.awaitText("2 channels");
        browser.press("Continue");

        browser.type("Server address", jellyfin.url() + Keys.ENTER);
        browser.type("Administrator's name", FakeMediaServer.ADMIN);
        browser.type("Password", "wrong" + Keys.ENTER);
        browser.awaitAlert();
        inspect("first-run-server");
        browser.type("Password", FakeMediaServer.PASSWORD + Keys.ENTER);
        browser.awaitText("Registered");
        browser.press("Continue");

        browser.awaitText("Join a group");
        inspect("first-run-group");
        browser.press("Finish");
        browser.awaitText("Nothing is playing");
        inspect("now-empty");
        assertThat(jellyfin.tuners())
                .singleElement()
                .satisfies(entry -> assertThat(entry.get("Url").asText() + "/").isEqualTo(house.url()));
        assertThat(jellyfin.guides()).hasSize(1);
        browser.press("Servers");
        browser.awaitText("Registered");
        inspect("servers");

        browser.press("Remove");
        browser.press("Remove");
        browser.awaitNoText("Registered");
        assertThat(jellyfin.tuners()).isEmpty();
        browser.type("Server address", jellyfin.url() + Keys.ENTER);
        browser.press("Quick Connect");
        browser.press("Connect");
        browser.awaitText(FakeMediaServer.QUICK_CONNECT_CODE);
        jellyfin.approveQuickConnect(FakeMediaServer.ADMIN);
        browser.awaitText("Registered");
    }

    @Test
    void aChangedSettingIsThereAfterARestart() throws IOException {
        Map<String, String> flags = Map.of("http-port", String.valueOf(Child.freePort()), "outage-limit", "30s");
        TestBridge house = house("home", flags);
        signIn(house, "settings");
        browser.awaitText("Fixed by --outage-limit");
        assertThat(browser.field("Outage limit").isEnabled()).isFalse();

        browser.type("Longest delay", "soon" + Keys.ENTER);
        browser.awaitText("such as 400ms");
        inspect("settings");
        browser.type("Longest delay", "750ms");
        browser.press("Lend tuners");
        browser.field("Serve as a hub").sendKeys(Keys.END);
        browser.press("Save");
        browser.awaitText("Saved and applied");

        house.close();
        browser.awaitText("The connection to Mendcast is lost");
        house("home", flags);
        browser.awaitText("Forgotten it?");
        inspect("sign-in");
        browser.type("Password", TestBridge.PASSWORD + Keys.ENTER);
        assertThat(browser.valueOf("Longest delay")).isEqualTo("750ms");
        assertThat(browser.field("Lend tuners").isSelected()).isFalse();
        assertThat(browser.valueOf("Serve as a hub")).isEqualTo("forwarding");
    }

    @Test
    void settingsAreImportedATokenIsRevokedAndThePasswordIsChanged() throws IOException {
        TestBridge house = house("home", Map.of());
        Path export =
                Files.writeString(folder.resolve("export.json"), "\ufeff{\"format\": 1,\r\n\"max-delay\": \"5s\"}");
        signIn(house, "settings");
        browser.press("Import");
        browser.field("Exported file").sendKeys(export.toString());
        browser.press("Import");
        browser.awaitText("The settings are imported");
        assertThat(browser.valueOf("Longest delay")).isEqualTo("5s");

        browser.press("New token");
        browser.type("What is it for?", "Backup" + Keys.ENTER);
        String token = browser.valueOf("Token");
        assertThat(house.bridge().logins().tokens().accepts(token)).isTrue();
        browser.press("Copy token");
        browser.awaitText("Copied");
        browser.press("Close");
        browser.press("Revoke Backup");
        browser.press("Revoke");
        browser.awaitNoText("Backup");
        assertThat(house.bridge().logins().tokens().accepts(token)).isFalse();

        browser.press("Change password");
        browser.type("Current password", TestBridge.PASSWORD);
        browser.type("New password", "battery staple");
        browser.type("The same again", "battery staple" + Keys.ENTER);
        browser.awaitText("The password is changed");
        browser.press("Sign out");
        browser.type("Password", "battery staple" + Keys.ENTER);
        browser.awaitText("API tokens");
    }

    @Test
    void aViewerIsStoppedByKeyboardWhileAnotherGoesOn() throws IOException {
        StandIns air = later(new StandIns(1, 1, 2));
        air.setWeatherPercent(0);
        TestBridge house = house("home", Map.of("tuner", air.url(0)));
        signIn(house, "channels");
        browser.awaitText("Three");
        browser.press("Now");
        browser.awaitText("Nothing is playing");
        Viewer first = later(new Viewer(house.bridge().httpPort(), 1));
        browser.awaitText("No glitches in the last hour");
        Viewer second = later(new Viewer(house.bridge().httpPort(), 1));
        browser.await("two viewers", () -> browser.text().split("watching for").length == 3);

        browser.tabTo("Stop the stream to 127.0.0.1");
        // Live updates must leave the focus where it is.
        String before = browser.text();
        browser.await("an update", () -> !browser.text().equals(before));
        browser.focused().sendKeys(Keys.ENTER);
        browser.tabTo("Stop stream");
        browser.focused().sendKeys(Keys.ENTER);

        browser.await("the stream to end", first::hasEnded);
        long packets = second.packets();
        browser.await("the other stream to go on", () -> second.packets() > packets);
        assertThat(second.hasEnded()).isFalse();
    }

    @Test
    void aHouseholdJoinsWithAnInvitationFromThePageAndIsRemoved() throws IOException {
        TestBridge owner = house("owner", Map.of());
        TestBridge guest = house("guest", Map.of());
        signIn(owner, "group");
        browser.type("Name of the group", "Hill Road" + Keys.ENTER);
        browser.press("Invite");
        browser.type(
                "Address that guests call",
                "127.0.0.1:" + owner.bridge().group().port());
        inspect("group-invite");
        browser.press("Make invitation");
        String code = browser.valueOf("Invitation code");
        inspect("group-invitation");

        signIn(guest, "group");
        browser.type("Invitation code", code.substring(0, 40) + Keys.ENTER);
        browser.awaitAlert();
        browser.type("Your household's name", IMAGE);
        // In capitals, as the QR code has it.
        browser.type("Invitation code", code.toUpperCase(Locale.ROOT) + Keys.ENTER);
        browser.awaitText("Hill Road");
        browser.awaitText("Direct");
        assertThat(guest.bridge().group().status().state()).isEqualTo(GroupStatus.State.MEMBER);

        browser.open(address(owner) + "#group");
        browser.awaitText(IMAGE);
        browser.awaitText("Used up");
        inspect("group");
        assertNothingRan();
        browser.press("Remove " + IMAGE);
        browser.press("Remove");
        browser.awaitText("Nobody else is here yet");

        browser.open(address(guest) + "#group");
        browser.awaitText("You are not in the group");
    }

    @Test
    void namesFromATunerAreShownAsText() throws IOException {
        UnscannedTuner tuner = later(new UnscannedTuner(IMAGE, SCRIPT));
        tuner.finishScan();
        TestBridge house = house("home", Map.of("tuner", "hdhomerun://" + tuner.address()));
        signIn(house, "tuners");
        browser.awaitText(IMAGE);
        assertNothingRan();
        browser.press("Channels");
        browser.awaitText(SCRIPT);
        assertNothingRan();

        browser.press("Favourite " + SCRIPT);
        browser.press("Hide News");
        browser.press("Edit " + SCRIPT);
        assertThat(browser.valueOf("Name")).isEqualTo(SCRIPT);
        browser.type("Number", "7" + Keys.ENTER);
        browser.awaitNoText("Empty for the tuner's own");
        inspect("channels");
        assertThat(house.anonymous().get("/lineup.json").json()).singleElement().satisfies(channel -> {
            assertThat(channel.get("GuideNumber").asText()).isEqualTo("7");
            assertThat(channel.get("Favorite").asInt()).isOne();
        });
    }

    @Test
    void aDemoNeedsNoPasswordAndItsWeatherShowsInTheCharts() throws IOException {
        StandIns air = later(new StandIns(1, 1, 2));
        TestBridge house = later(TestBridge.start(folder, Map.of("tuner", air.url(0)), new SetWeather(air)));
        browser.open(house.url() + "#channels");
        browser.awaitText("Three");
        later(new Viewer(house.bridge().httpPort(), 1));
        browser.press("Now");
        browser.field("Demo weather").sendKeys(Keys.END);
        browser.awaitText("reached your TV in the last hour");
        assertThat(browser.text()).contains("Storm").containsPattern("Unrepaired\\s+[1-9]");
        inspect("now");
        for (String page : List.of("History", "Tuners")) {
            browser.press(page);
            browser.awaitText("Demo aerial");
            inspect(page.toLowerCase(Locale.ROOT));
        }
    }

    /** Checks the open page at desktop and phone width, in light and dark, and keeps pictures of it. */
    private static void inspect(String name) throws IOException {
        assertThat(browser.controlsWithoutAName()).isEmpty();
        for (int width : new int[] {360, 1200}) {
            browser.useScreen(width, 800, width == 360);
            browser.await(name + " to fit a width of " + width, () ->
                    (Boolean) browser.script("return document.documentElement.scrollWidth <= innerWidth"));
            browser.saveScreenshot(Path.of("target", "screenshots", name + "-" + width + ".png"));
        }
    }

    private static void assertNothingRan() {
        assertThat(browser.script("return window.hacked ?? document.querySelector('main script, main img')"))
                .isNull();
    }

    private static void signIn(TestBridge house, String page) {
        house.choosePassword();
        browser.open(address(house) + "#" + page);
        browser.type("Password", TestBridge.PASSWORD + Keys.ENTER);
        browser.awaitText("Version");
    }

    private static String address(TestBridge house) {
        return house.url().replace("127.0.0.1", Browser.HOUSE_NAME);
    }

    private TestBridge house(String name, Map<String, String> flags) {
        return later(TestBridge.start(folder.resolve(name), flags));
    }

    private <T extends AutoCloseable> T later(T part) {
        started.push(part);
        return part;
    }

    private static final class SetWeather implements Demo {
        private final StandIns air;
        private volatile int percent;

        SetWeather(StandIns air) {
            this.air = air;
            air.setWeatherPercent(0);
        }

        @Override
        public int weatherPercent() {
            return percent;
        }

        @Override
        public void setWeatherPercent(int chosen) {
            percent = chosen;
            air.setWeatherPercent(chosen);
        }
    }
}
