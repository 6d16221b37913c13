package org.mendcast.bridge.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.mendcast.bridge.peer.Invitations;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.engine.testing.Tools;

class SettingsTest {
    @TempDir
    Path folder;

    @Test
    void flagBeatsVariableBeatsFileBeatsDefault() {
        Map<String, String> variable = Map.of("MENDCAST_MAX_DELAY", "3s");
        assertThat(open().get(SettingTable.MAX_DELAY)).hasSeconds(2);
        open().change(Map.of("max-delay", "4s"));

        assertThat(open().get(SettingTable.MAX_DELAY)).hasSeconds(4);
        assertThat(open(Map.of(), variable).get(SettingTable.MAX_DELAY)).hasSeconds(3);
        assertThat(open(Map.of("max-delay", "400ms"), variable).get(SettingTable.MAX_DELAY))
                .hasMillis(400);
    }

    @Test
    void liveChangeAppliesAtOnceAndOthersAwaitARestart() {
        Settings settings = open();
        List<Boolean> heard = new ArrayList<>();
        settings.onChange(SettingTable.LENDING, heard::add);
        settings.change(Map.of("lending", "OFF"));
        settings.change(Map.of("http-port", "8080"));

        assertThat(heard).containsExactly(false);
        assertThat(settings.get(SettingTable.HTTP_PORT)).isEqualTo(5004);
        assertThat(settings.view(SettingTable.HTTP_PORT).awaitsRestart()).isTrue();
        assertThat(open().get(SettingTable.HTTP_PORT)).isEqualTo(8080);
    }

    @Test
    void changeIsAllOrNothing() {
        Settings settings = open(Map.of(), Map.of("MENDCAST_MAX_UPLOAD", "1M"));

        assertThatThrownBy(() -> settings.change(Map.of("lending", "off", "max-delay", "soon")))
                .hasMessageContaining("max-delay cannot be \"soon\". Use a time");
        assertThatThrownBy(() -> settings.change(Map.of("lending", "off", "max-upload", "2M")))
                .hasMessageContaining("fixed by MENDCAST_MAX_UPLOAD");
        assertThatThrownBy(() -> settings.change(Map.of("lending", "off", "colour", "red")))
                .hasMessageContaining("no setting \"colour\"");
        assertThat(settings.get(SettingTable.LENDING)).isTrue();
        assertThat(file()).doesNotExist();
    }

    @Test
    void wrongValueInTheFileIsReportedWithItsLine() throws IOException {
        Files.writeString(file(), "{\n\"format\": 1,\n\"max-delay\": 2\n}");

        assertThatThrownBy(this::open).hasMessageContaining("settings.json, line 3: max-delay cannot be \"2\"");
    }

    @Test
    void editsByHandAndUnknownKeysSurviveAChange() throws IOException {
        Settings settings = open();
        Files.writeString(file(), "{\"format\": 1, \"Max_Delay\": \"1s\", \"LENDING\": true, \"later\": [1]}");
        settings.change(Map.of("lending", "off"));

        assertThat(settings.get(SettingTable.MAX_DELAY)).hasSeconds(1);
        assertThat(open().get(SettingTable.LENDING)).isFalse();
        assertThat(Files.readString(file())).contains("\"later\"").doesNotContain("LENDING");
    }

    @Test
    void exportLeavesOutSecretsAndImportsElsewhere(@TempDir Path elsewhere) {
        String code = Invitations.make(
                DataDirectory.open(folder),
                open(),
                new Invitations.Request("127.0.0.1:5005", Duration.ofHours(1), 0, true));
        Settings settings = open();
        settings.change(Map.of("join", code, "tuner", "file:a.ts\nhdhomerun://b", "outage-limit", "5s"));
        Settings other = new Settings(DataDirectory.open(elsewhere), Map.of(), Map.of());
        other.importFrom(settings.export(false).getBytes(StandardCharsets.UTF_16));

        assertThat(settings.export(false) + settings.views()).doesNotContain(code);
        assertThat(settings.export(true)).contains(code);
        assertThat(other.get(SettingTable.TUNER)).containsExactly("file:a.ts", "hdhomerun://b");
        assertThat(other.get(SettingTable.OUTAGE_LIMIT)).hasSeconds(5);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"", "[]", "{", "{\"format\": 2}", "{\"format\": 1, \"lending\": \"off\", \"tuner\": {\"a\": {}}}"
            })
    void badImportChangesNothing(String export) {
        assertThatThrownBy(() -> open().importFrom(export.getBytes(StandardCharsets.UTF_8)))
                .isInstanceOf(Refusal.class);
        assertThat(file()).doesNotExist();
    }

    @Test
    void importInACodePageIsRefusedRatherThanGuessed() {
        String export = "{\"format\": 1,\n\"household-name\": \"Дача\"}";
        Settings settings = open();

        assertThatThrownBy(() -> settings.importFrom(export.getBytes(Charset.forName("windows-1251"))))
                .hasMessageContaining("Line 2 of the file is not UTF-8");
        settings.importFrom(export.getBytes(StandardCharsets.UTF_8));
        assertThat(settings.get(SettingTable.HOUSEHOLD_NAME)).isEqualTo("Дача");
    }

    @Test
    void formatOneKeepsOpening() throws IOException {
        try (InputStream sample = getClass().getResourceAsStream("settings-format-1.json")) {
            Files.copy(sample, file());
        }
        Settings settings = open();

        assertThat(settings.get(SettingTable.TUNER)).containsExactly("hdhomerun://192.168.1.30", "file:/srv/a, b.ts");
        assertThat(settings.get(SettingTable.MAX_UPLOAD)).isEqualTo(2_500_000);
        assertThat(settings.get(SettingTable.HTTP_PORT)).isEqualTo(8080);
        assertThat(settings.get(SettingTable.ALLOWED_NETWORKS)).hasSize(2);
        assertThat(settings.views())
                .as("the sample has every setting of the first release")
                .filteredOn(view -> view.source() == SettingView.Source.FILE)
                .hasSize(26);
    }

    @Test
    void manualGivesEverySettingWithItsDefault() throws IOException {
        String manual = Files.readString(Tools.projectRoot().resolve("docs/settings.md"));

        assertThat(SettingTable.all())
                .allSatisfy(setting -> assertThat(manual)
                        .contains("| `%s` | %s | %s |"
                                .formatted(
                                        setting.key(),
                                        setting.defaultText().isEmpty() ? "none" : "`" + setting.defaultText() + "`",
                                        setting.live() ? "yes" : "no")));
    }

    private Path file() {
        return folder.resolve(Settings.FILE_NAME);
    }

    private Settings open() {
        return open(Map.of(), Map.of());
    }

    private Settings open(Map<String, String> flags, Map<String, String> environment) {
        return new Settings(DataDirectory.open(folder), flags, environment);
    }
}
