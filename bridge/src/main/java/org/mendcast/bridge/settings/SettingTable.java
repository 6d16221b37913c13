package org.mendcast.bridge.settings;

import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.mendcast.bridge.settings.internal.Standby;
import org.mendcast.engine.group.GroupSettings;

/** Every setting. One line here makes its key, its flag, its variable, its help and its place on the page. */
public final class SettingTable {
    private static final List<Setting<?>> ALL = new ArrayList<>();
    private static final SettingType<Standby> STANDBY_TYPE =
            SettingType.of("always|after-damage|never", Standby::parse);

    public static final Setting<InetAddress> BIND =
            atStart("bind", SettingType.of("ADDRESS", SettingChecks::bindAddress), "all", "The address to listen on.");
    public static final Setting<Integer> HTTP_PORT =
            atStart("http-port", SettingType.PORT, "5004", "The TCP port of streams, lineup, guide and page.");
    public static final Setting<Integer> PEER_PORT =
            atStart("peer-port", SettingType.PORT, "5005", "The UDP port for other households.");
    public static final Setting<List<String>> TUNER = live(
            "tuner",
            SettingType.listOf("URL", SettingChecks::tunerUrl),
            "",
            "A tuner: hdhomerun://HOST[:PORT], dvb://ADAPTER?channels=FILE or file:PATH.");
    public static final Setting<String> JOIN = add(new Setting<>(
            "join",
            SettingType.of("CODE", GroupChecks::invitation),
            "",
            false,
            true,
            "An invitation to a group. Harmless to repeat."));
    public static final Setting<Boolean> DISCOVERY = atStart(
            "discovery",
            SettingType.SWITCH,
            "on",
            "Find and be found on the local network, and map the peer port on the router.");
    public static final Setting<Boolean> PORT_80 = atStart(
            "port-80",
            SettingType.SWITCH,
            "on",
            "With discovery on, also serve TCP port 80 if it is free, so that media servers find Mendcast.");
    public static final Setting<Duration> MAX_DELAY = live(
            "max-delay", SettingType.timeUpTo("10s"), "2s", "The longest that the picture is held back for a repair.");
    public static final Setting<Boolean> CONCEAL = live(
            "conceal",
            SettingType.SWITCH,
            "on",
            "Put silence and a held picture in the place of what cannot be repaired. Off leaves the holes.");
    public static final Setting<Long> MAX_UPLOAD = live(
            "max-upload",
            SettingType.of("RATE", GroupChecks::upload),
            "10Mbit/s",
            "The most that is sent to other households.");
    public static final Setting<String> HOUSEHOLD_NAME =
            live("household-name", SettingType.TEXT, "", "What other members of the group see this household called.");
    public static final Setting<String> PUBLIC_ADDRESS = live(
            "public-address",
            SettingType.of("HOST[:PORT]", GroupChecks::publicAddress),
            "",
            "Where the Internet reaches the peer port, if it is forwarded. A host name survives a change of address.");
    public static final Setting<Boolean> PORT_MAPPING = live(
            "port-mapping",
            SettingType.SWITCH,
            "on",
            "In a group, and with discovery on, ask the router to forward the peer port.");
    public static final Setting<GroupSettings.Hub> HUB = live(
            "hub",
            SettingType.of("off|on|forwarding", GroupChecks::hub),
            "off",
            "Be a meeting point for a large group, handing out tables of helpers (on) or forwarding requests to them.");
    public static final Setting<Boolean> LENDING = live(
            "lending", SettingType.SWITCH, "on", "Help with channels that nobody here watches, using idle tuners.");
    public static final Setting<Standby> STANDBY = live(
            "standby", STANDBY_TYPE, "always", "When a second source is tuned for a channel that is watched here.");

    public static final Setting<Standby> LENDING_STANDBY = live(
            "lending-standby",
            STANDBY_TYPE,
            "always",
            "When an idle tuner is tuned for a channel that a member watches.");

    public static final Setting<Duration> OUTAGE_LIMIT = live(
            "outage-limit",
            SettingType.timeUpTo("1h"),
            "60s",
            "How long a member with no reception at all is supplied.");
    public static final Setting<List<Network>> ALLOWED_NETWORKS = live(
            "allowed-networks",
            SettingType.NETWORKS,
            "private",
            "Who may fetch streams, lineup and metrics, besides this machine: ranges, private or all.");
    public static final Setting<Duration> MAX_VIEWING_TIME = live(
            "max-viewing-time",
            SettingType.timeUpTo("30d"),
            "off",
            "Ends any stream after this time, in case a media server forgot it.");
    public static final Setting<String> ADVERTISED_ADDRESS = live(
            "advertised-address",
            SettingType.of("URL", SettingChecks::baseUrl),
            "",
            "The address to put in lineups and playlists, instead of the one that each request used.");
    public static final Setting<List<Network>> TRUSTED_PROXIES =
            live("trusted-proxies", SettingType.NETWORKS, "", "Reverse proxies whose forwarding headers are believed.");
    public static final Setting<List<String>> HOST_NAMES = live(
            "host-names",
            SettingType.listOf("NAME", SettingChecks::hostName),
            "",
            "Further DNS names under which the page may be opened.");
    public static final Setting<Integer> TUNER_COUNT = live(
            "tuner-count",
            SettingType.whole(0, 255),
            "0",
            "How many tuners media servers are told of; 0 for as many as there are.");
    public static final Setting<Boolean> DATA_PIDS = live(
            "data-pids",
            SettingType.SWITCH,
            "on",
            "Off leaves out carousels and other data that slow a media server's probe. Subtitles stay.");
    public static final Setting<Boolean> GUIDE_GATHERING = live(
            "guide-gathering", SettingType.SWITCH, "on", "Use idle tuners to gather the guide from the broadcast.");
    public static final Setting<List<Map.Entry<String, String>>> GUIDE_CHARSET = live(
            "guide-charset",
            SettingType.listOf("[NUMBER=]TABLE", GuideChecks::characterTable),
            "",
            "The character table of a garbled guide, for the multiplex of one channel or for all: 5=ISO-8859-7.");
    public static final int MAX_XMLTV_SOURCES = 8;
    /** One source on each line. */
    public static final Setting<String> GUIDE_XMLTV = add(new Setting<>(
            "guide-xmltv",
            new SettingType<>("FILE|URL", /* list= */ true, GuideChecks::xmltvSources),
            "",
            true,
            true,
            "XMLTV files or URLs to use instead of the broadcast's guide. The first that has a channel is taken."));

    public static final Setting<List<Map.Entry<String, String>>> GUIDE_CHANNELS = live(
            "guide-channels",
            SettingType.listOf("NUMBER=ID", GuideChecks::channelId),
            "",
            "The XMLTV id of a channel that its name does not find: 5=five.example.");
    public static final Setting<List<Map.Entry<String, Duration>>> GUIDE_SHIFT = live(
            "guide-shift",
            SettingType.listOf("[NUMBER=]SHIFT", GuideChecks::shift),
            "",
            "How much later programmes are on than XMLTV says, for one channel or for all: 33=+1h.");
    public static final Setting<Boolean> GUIDE_PLACEHOLDERS = live(
            "guide-placeholders",
            SettingType.SWITCH,
            "on",
            "Give a channel with no guide a programme for each hour, so that it can be recorded.");

    private SettingTable() {}

    public static List<Setting<?>> all() {
        return Collections.unmodifiableList(ALL);
    }

    /** Forgives letter case, and underscores for hyphens. */
    static Optional<Setting<?>> find(String key) {
        String plain = key.strip().toLowerCase(Locale.ROOT).replace('_', '-');
        return ALL.stream().filter(setting -> setting.key().equals(plain)).findFirst();
    }

    private static <T> Setting<T> live(String key, SettingType<T> type, String defaultText, String help) {
        return add(new Setting<>(key, type, defaultText, true, false, help));
    }

    private static <T> Setting<T> atStart(String key, SettingType<T> type, String defaultText, String help) {
        return add(new Setting<>(key, type, defaultText, false, false, help));
    }

    private static <T> Setting<T> add(Setting<T> setting) {
        ALL.add(setting);
        return setting;
    }
}
