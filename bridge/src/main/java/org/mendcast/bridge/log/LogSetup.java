package org.mendcast.bridge.log;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import ch.qos.logback.core.OutputStreamAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Logs one line an event to standard error, at the level in {@code MENDCAST_LOG}. It is set up in code because reading
 * an XML configuration would take a good part of the start-up time.
 */
public final class LogSetup extends ContextAwareBase implements Configurator {
    /** One for the process, as standard error is. */
    private static final QueuedOutput STANDARD_ERROR = new QueuedOutput(() -> System.err);

    @Override
    public ExecutionStatus configure(LoggerContext context) {
        if (System.getProperty("logback.configurationFile") != null) {
            return ExecutionStatus.INVOKE_NEXT_IF_ANY;
        }
        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setLayout(new OneLine());
        encoder.setCharset(StandardCharsets.UTF_8);
        OutputStreamAppender<ILoggingEvent> console = new OutputStreamAppender<>();
        console.setContext(context);
        console.setEncoder(encoder);
        console.setOutputStream(STANDARD_ERROR);
        console.start();
        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(console);
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        context.getLogger("org.mendcast").setLevel(Level.toLevel(System.getenv("MENDCAST_LOG"), Level.INFO));
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }

    /** From now on no thread waits for the log's reader. Commands that end soon need not call it. */
    public static void neverBlock() {
        if (STANDARD_ERROR.start()) {
            Runtime.getRuntime().addShutdownHook(new Thread(STANDARD_ERROR::finish, "mendcast-log-end"));
        }
    }

    /** How many lines were dropped because the log was not read. */
    public static long droppedLines() {
        return STANDARD_ERROR.droppedLines();
    }

    /** For commands whose own output tells the story. {@code MENDCAST_LOG} still wins. */
    public static void keepToWarnings() {
        if (LoggerFactory.getLogger("org.mendcast") instanceof ch.qos.logback.classic.Logger ours) {
            ours.setLevel(Level.toLevel(System.getenv("MENDCAST_LOG"), Level.WARN));
        }
    }

    /** Names come from the air and from peers, so control characters must not forge lines or steer a terminal. */
    private static final class OneLine extends LayoutBase<ILoggingEvent> {
        private static final DateTimeFormatter TIME =
                DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm:ss.SSS", Locale.ROOT);
        private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");

        @Override
        public String doLayout(ILoggingEvent event) {
            String time = TIME.format(LocalDateTime.ofInstant(event.getInstant(), ZoneId.systemDefault()));
            String message =
                    CONTROL.matcher(String.valueOf(event.getFormattedMessage())).replaceAll("?");
            return time + " " + event.getLevel() + " " + message + "\n"
                    + ThrowableProxyUtil.asString(event.getThrowableProxy());
        }
    }
}
