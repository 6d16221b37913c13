package org.mendcast.bridge.cli;

import java.io.PrintWriter;
import java.net.InetAddress;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.mendcast.bridge.app.Bridge;
import org.mendcast.bridge.http.Requests;
import org.mendcast.bridge.node.Node;
import org.mendcast.bridge.node.Threads;
import org.mendcast.bridge.node.Version;
import org.mendcast.bridge.problem.Refusal;
import org.mendcast.bridge.settings.SettingTable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

@Command(
        name = "serve",
        description = "Run the bridge. With no flags it starts, and its page guides the set-up.",
        modelTransformer = SettingFlags.class,
        footer = {
            "",
            "Each flag is also a variable (--max-delay is MENDCAST_MAX_DELAY) and a key in",
            "settings.json in the data folder. The flag wins, then the variable.",
            "",
            "Examples:",
            "  mendcast serve --tuner hdhomerun://192.168.1.30",
            "  mendcast serve --tuner 'dvb://0?channels=dvb_channel.conf' --join CODE",
            "  mendcast serve --tuner file:capture.ts --http-port 8080 --discovery off"
        })
@SuppressWarnings("NullAway.Init") // picocli fills the fields.
final class ServeCommand implements Callable<Integer> {
    @Spec
    private CommandSpec command;

    @Mixin
    private DataDirOption dataDir;

    @Override
    public Integer call() throws InterruptedException {
        Logger log = LoggerFactory.getLogger(ServeCommand.class);
        Bridge bridge = Bridge.start(Node.open(dataDir.path(), SettingFlags.given(command), System.getenv()));
        CountDownLatch stopped = new CountDownLatch(1);
        Runtime.getRuntime().addShutdownHook(Threads.named("stop").newThread(() -> {
            bridge.close();
            log.info("Stopped.");
            stopped.countDown();
        }));
        InetAddress bound = bridge.node().settings().get(SettingTable.BIND);
        log.info(
                "Mendcast {} is running at http://{}:{}/ with its data in {}",
                Version.NUMBER,
                bound.isAnyLocalAddress() ? "localhost" : Requests.hostInUrl(bound),
                bridge.httpPort(),
                bridge.node().folder().path());
        showOneTimeCode(bridge);
        stopped.await();
        return 0;
    }

    /** On standard output, because the log must hold no secret. */
    private void showOneTimeCode(Bridge bridge) {
        PrintWriter console = command.commandLine().getOut();
        try {
            bridge.logins()
                    .consoleCode()
                    .ifPresent(code -> console.println("Open the page and choose a password. One-time code: " + code));
        } catch (Refusal damaged) {
            LoggerFactory.getLogger(ServeCommand.class).warn("Nobody can sign in. {}", damaged.getMessage());
        }
    }
}
