package org.mendcast.bridge.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.mendcast.bridge.problem.Problems;
import org.mendcast.bridge.problem.Refusal;

class StoredFileTest {
    @TempDir
    Path folder;

    record Note(String text, int count) {}

    @Test
    void keepsAValueWithItsFormatForItsOwnerAlone() throws IOException {
        file().write(new Note("Één", 2));

        assertThat(file().read()).contains(new Note("Één", 2));
        assertThat(Files.readString(file().path())).contains("\"format\" : 1");
        assertThat(Files.getPosixFilePermissions(file().path()))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(folder.toFile().list()).containsExactly("note.json");
    }

    @ParameterizedTest
    @CsvSource({"UTF-8, true", "UTF-16LE, true", "UTF-16BE, true", "ISO-8859-1, false"})
    void readsWhatEditorsSave(String charset, boolean withMark) throws IOException {
        String text =
                (withMark ? "\uFEFF" : "") + "{\r\n\r\n\"format\": 1,\r\n\"text\": \"Één\", \"count\": 2}\r\n\r\n";
        Files.write(file().path(), text.getBytes(Charset.forName(charset)));

        assertThat(file().read()).contains(new Note("Één", 2));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "{\"format\": 1,~\"text\": secret}|at line 2",
                "{\"format\": 1,~~\"count\": \"secret\"}|at line 3",
                "{\"format\": 1, \"text\": \"a\",~\"text\": \"secret\"}|given twice",
                "{\"format\": 1}~secret|at line 2",
                "~|empty",
                "null|\"format\": 1",
                "{\"text\": \"secret\"}|\"format\": 1",
                "{\"format\": 2, \"text\": [\"secret\"]}|newer Mendcast"
            })
    void damagedOrNewerFileIsReportedAndNeverOverwritten(String content, String complaint) throws IOException {
        String text = content.replace('~', '\n');
        Files.writeString(file().path(), text);

        assertThatThrownBy(file()::read).hasMessageContaining(complaint).hasMessageNotContaining("secret");
        assertThatThrownBy(() -> file().write(new Note("new", 1))).isInstanceOf(Refusal.class);
        assertThat(file().path()).hasContent(text);
    }

    @Test
    void damageDoneWhileRunningIsNotOverwrittenEither() throws IOException {
        StoredFile<Note> file = file();
        file.write(new Note("old", 1));
        Files.writeString(file.path(), "{\"format\": 1,");
        Files.setLastModifiedTime(file.path(), FileTime.fromMillis(0));

        assertThatThrownBy(() -> file.write(new Note("new", 2))).hasMessageContaining("damaged");
    }

    @Test
    void deepNestingIsRefused() throws IOException {
        Files.writeString(file().path(), "{\"format\": 1, \"other\": " + "[".repeat(100_000));

        assertThatThrownBy(file()::read).isInstanceOf(Refusal.class);
    }

    @Test
    void claimRemovesWhatACrashLeftButNotAWriteInProgress() throws Exception {
        Path abandoned = Files.createFile(folder.resolve("a.json.1.unfinished"));
        Path current = Files.createFile(folder.resolve("a.json.2.unfinished"));
        Files.setLastModifiedTime(abandoned, FileTime.fromMillis(0));

        DataDirectory.open(folder).claim(new Problems()).close();

        assertThat(abandoned).doesNotExist();
        assertThat(current).exists();
    }

    private StoredFile<Note> file() {
        return DataDirectory.open(folder).file("note.json", Note.class);
    }
}
