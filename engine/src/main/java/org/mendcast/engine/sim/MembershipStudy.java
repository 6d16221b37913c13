package org.mendcast.engine.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mendcast.engine.group.GroupSettings;
import org.mendcast.engine.sim.Options.Parameter;
import org.mendcast.engine.sim.membership.LinkGraph;
import org.mendcast.engine.sim.membership.Region;
import org.mendcast.engine.sim.membership.VirtualHousehold;
import org.mendcast.engine.sim.membership.VirtualInternet;

/** What it costs to stay in a group of any size, and how soon a newcomer has helpers. */
final class MembershipStudy implements Study {
    private static final String SENT = "B/s sent";
    private static final double SETTLE_SECONDS = 240;
    private static final int NEWCOMERS = 100;
    private static final double PATIENCE_SECONDS = 8;

    /** The other kinds of tracking are compared at this size. */
    private static final int COMPARED_HOUSEHOLDS = 1000;

    /** From this size on a group is well past linking everyone to everyone, and has hubs. */
    private static final int LARGE_HOUSEHOLDS = 100;

    private record Outcome(int households, double bytesPerSecond, double slowestHelpersSeconds) {}

    @Override
    public String name() {
        return "membership";
    }

    @Override
    public String about() {
        return "the cost of a group of any size, and a newcomer's wait";
    }

    @Override
    public Table run(Options options) {
        Table table = new Table(
                        List.of("households", "tracking", SENT, "damaged B/s", "busiest 1%", "hub B/s", "links"),
                        List.of("fewest", "known", "relayed", "cut members", "with viewer", "viewers if damaged"),
                        List.of("helpers s", "slowest s", "viewer s", "95% s"))
                .plot(new Plot("households", SENT, "tracking", ""));
        List<Outcome> outcomes = new ArrayList<>();
        for (int households : options.households(10, 100, COMPARED_HOUSEHOLDS)) {
            if (households < 5) {
                throw new Options.Unsuitable(Parameter.HOUSEHOLDS, "at least 5");
            }
            outcomes.add(run(options, table, households, GroupSettings.Hub.TABLES));
            if (households == COMPARED_HOUSEHOLDS) {
                run(options, table, households, GroupSettings.Hub.FORWARDING);
                run(options, table, households, GroupSettings.Hub.OFF);
            }
        }
        double dearest =
                outcomes.stream().mapToDouble(Outcome::bytesPerSecond).max().orElseThrow();
        double slowest = outcomes.stream()
                .mapToDouble(Outcome::slowestHelpersSeconds)
                .max()
                .orElseThrow();
        table.target("membership costs under 200 B/s a node", dearest < 200, "at most %.0f B/s", dearest);
        outcomes.sort(Comparator.comparingInt(Outcome::households));
        List<Outcome> large = outcomes.stream()
                .filter(outcome -> outcome.households() >= LARGE_HOUSEHOLDS)
                .toList();
        noteGrowth(table, large);
        if (large.size() < outcomes.size()) {
            noteGrowth(table, outcomes);
        }
        return table.target(
                "a newcomer has helpers within 2 s",
                slowest <= 2,
                "slowest of %d at each size: %.2f s",
                NEWCOMERS,
                slowest);
    }

    private static void noteGrowth(Table table, List<Outcome> smallestFirst) {
        if (smallestFirst.size() < 2) {
            return;
        }
        Outcome smallest = smallestFirst.get(0);
        Outcome dearest = Collections.max(
                smallestFirst.subList(1, smallestFirst.size()), Comparator.comparingDouble(Outcome::bytesPerSecond));
        table.target(
                "the cost does not grow beyond that of " + Table.shown(smallest.households()) + " households",
                dearest.bytesPerSecond() <= smallest.bytesPerSecond(),
                "%.1f B/s; the dearest larger group, of %,d, costs %.1f",
                smallest.bytesPerSecond(),
                dearest.households(),
                dearest.bytesPerSecond());
    }

    private static Outcome run(Options options, Table table, int households, GroupSettings.Hub form) {
        double seconds = options.one(Parameter.DURATION, 300);
        VirtualInternet internet = VirtualInternet.modelled(options.seed());
        internet.setLatency(options.one(Parameter.LATENCY, 0.02));
        internet.setLoss(options.one(Parameter.INTERNET_LOSS, 0.01));
        Region region = new Region(internet, households, form);
        internet.run(SETTLE_SECONDS);
        List<VirtualHousehold> members = region.members();
        List<VirtualHousehold> everyone =
                Stream.concat(members.stream(), region.hubs().stream()).toList();
        long[] before = everyone.stream().mapToLong(VirtualHousehold::bytesUp).toArray();
        Region.Usage damagedBefore = region.damagedUsage();
        internet.run(seconds);
        Region.Usage damaged = region.damagedUsage();
        double[] rates = IntStream.range(0, before.length)
                .mapToDouble(i -> (everyone.get(i).bytesUp() - before[i]) / seconds)
                .toArray();
        double mean = Arrays.stream(rates).average().orElseThrow();
        List<Object> cost = List.of(
                mean,
                (damaged.bytes() - damagedBefore.bytes()) / (damaged.seconds() - damagedBefore.seconds()),
                Math.round(quantile(Arrays.copyOf(rates, members.size()), 0.99)),
                Arrays.stream(rates, members.size(), rates.length).average().orElse(Double.NaN));
        List<Object> shape = shape(members, everyone, region);
        List<Region.Wait> waits = region.admitNewcomers(NEWCOMERS, PATIENCE_SECONDS);
        double[] helpers =
                waits.stream().mapToDouble(Region.Wait::helpersSeconds).toArray();
        double[] viewers = waits.stream()
                .mapToDouble(Region.Wait::viewerSeconds)
                .filter(s -> !Double.isNaN(s))
                .toArray();
        String tracking = region.hubs().isEmpty() ? "no hub" : form.name().toLowerCase(Locale.ROOT);
        table.row(
                households,
                tracking,
                cost,
                shape,
                shown(quantile(helpers, 0.5)),
                shown(quantile(helpers, 1)),
                shown(quantile(viewers, 0.5)),
                shown(quantile(viewers, 0.95)));
        return new Outcome(households, mean, quantile(helpers, 1));
    }

    private static List<Object> shape(List<VirtualHousehold> members, List<VirtualHousehold> everyone, Region region) {
        var links = members.stream().mapToInt(member -> member.linked().size()).summaryStatistics();
        long relayed = members.stream()
                .flatMap(member -> member.node().members().stream())
                .filter(member -> member.linked() && member.relay() != null)
                .count();
        return List.of(
                links.getAverage(),
                links.getMin(),
                members.stream()
                        .mapToInt(member -> member.node().knownMembers())
                        .average()
                        .orElseThrow(),
                (double) relayed / links.getSum(),
                new LinkGraph(everyone).cutMembers(),
                region.shareLinkedToViewers(),
                region.viewersLinkedToDamaged());
    }

    private static Object shown(double seconds) {
        return Double.isInfinite(seconds) ? "over " + (int) PATIENCE_SECONDS : seconds;
    }

    private static double quantile(double[] values, double share) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return sorted.length == 0 ? Double.NaN : sorted[(int) Math.round(share * (sorted.length - 1))];
    }
}
