package org.mendcast.bridge.log;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class QueuedOutputTest {
    @Test
    void writerNeverWaitsForAStuckReaderAndTheGapIsReported() {
        Semaphore reading = new Semaphore(0);
        ByteArrayOutputStream read = new ByteArrayOutputStream();
        QueuedOutput output = new QueuedOutput(() -> {
            reading.acquireUninterruptibly();
            return new PrintStream(read);
        });
        output.start();
        byte[] line = ("x".repeat(1023) + "\n").getBytes(StandardCharsets.UTF_8);
        for (int n = 0; n < QueuedOutput.MAX_QUEUED_BYTES / line.length + 7; n++) {
            output.write(line, 0, line.length);
        }
        assertThat(output.droppedLines()).isEqualTo(7);

        reading.release(Integer.MAX_VALUE);
        do {
            output.finish();
        } while (read.size() <= QueuedOutput.MAX_QUEUED_BYTES);

        assertThat(read.toString(StandardCharsets.UTF_8).substring(QueuedOutput.MAX_QUEUED_BYTES))
                .startsWith("7 lines are missing");
    }
}
