package org.mendcast.bridge.dvb;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.mendcast.bridge.store.AtomicFiles;
import org.mendcast.engine.tuner.TunerException;
import org.slf4j.LoggerFactory;

/** A temporary file that is handed to a program. */
record Scratch(Path path) implements AutoCloseable {
    static Scratch holding(String text) throws TunerException {
        Scratch scratch = null;
        try {
            scratch = new Scratch(Files.createTempFile("mendcast-", ".conf"));
            Files.writeString(scratch.path, text);
            return scratch;
        } catch (IOException e) {
            if (scratch != null) {
                scratch.close();
            }
            String folder = System.getProperty("java.io.tmpdir");
            throw new TunerException(
                    TunerException.Kind.FAILED, "Cannot write to " + folder + ": " + AtomicFiles.explain(e), e);
        }
    }

    @Override
    public void close() {
        try {
            Files.deleteIfExists(path);
        } catch (IOException e) {
            LoggerFactory.getLogger(Scratch.class).debug("Cannot delete {}", path, e);
        }
    }
}
