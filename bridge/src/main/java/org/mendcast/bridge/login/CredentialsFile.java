package org.mendcast.bridge.login;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.function.UnaryOperator;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.store.DataDirectory;
import org.mendcast.bridge.store.StoredFile;

/** The stored credentials, read again whenever the file changes: {@code reset-password} runs in another process. */
final class CredentialsFile {
    private final StoredFile<Credentials> file;
    private final Runnable onOtherPassword;
    private Credentials current = Credentials.NONE;
    private String stampWhenRead = "";

    CredentialsFile(DataDirectory folder, Runnable onOtherPassword) {
        this.file = folder.file(Credentials.FILE_NAME, Credentials.class);
        this.onOtherPassword = onOtherPassword;
    }

    /** @throws Refusal if the file is damaged, in which case nobody gets in */
    synchronized Credentials read() {
        String stamp = stamp();
        if (stamp.isEmpty() || !stamp.equals(stampWhenRead)) {
            Credentials stored = file.read().orElse(Credentials.NONE);
            if (stored.password() == null || !stored.password().equals(current.password())) {
                onOtherPassword.run();
            }
            current = stored;
            stampWhenRead = stamp;
        }
        return current;
    }

    synchronized void update(UnaryOperator<Credentials> change) {
        file.write(change.apply(read()));
        stampWhenRead = "";
        read();
    }

    private String stamp() {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file.path(), BasicFileAttributes.class);
            return attributes.fileKey() + " " + attributes.lastModifiedTime() + " " + attributes.size();
        } catch (IOException absentOrUnreadable) {
            return "";
        }
    }
}
