package org.mendcast.engine.sim;

import java.util.Map;
import java.util.TreeMap;
import org.mendcast.engine.hub.HubLayer;
import org.mendcast.engine.link.Lane;
import org.mendcast.engine.link.LinkListener;
import org.mendcast.engine.link.Links;
import org.mendcast.engine.psi.ProgramMap;
import org.mendcast.engine.repair.Aerial;
import org.mendcast.engine.repair.Channel;
import org.mendcast.engine.repair.ChannelOutput;
import org.mendcast.engine.repair.Household;
import org.mendcast.engine.repair.Lender;
import org.mendcast.engine.sim.air.Broadcast;

/** The real engine, driven as the bridge drives it. */
final class MendcastReceiver implements Receiver {
    private final HubLayer hubLayer;
    private final Household household;
    private final Channel channel;
    private final Aerial[] aerials;

    MendcastReceiver(House plan, Simulation simulation, Links links, Viewer viewer, long seed) {
        hubLayer = new HubLayer(links);
        hubLayer.configure(plan.hub, simulation.settings.maxDelay());
        household = new Household(simulation.settings, hubLayer, Lender.NONE, seed);
        hubLayer.attach(household);
        household.setRedundancy(simulation.redundancy);
        channel = household.open(new ChannelOutput() {
            @Override
            public void onProgram(ProgramMap program) {
                // Tables are not scored.
            }

            @Override
            public void onBlock(byte[] packets, long arrivalNanos, long nowNanos) {
                viewer.onPackets(packets);
            }
        });
        channel.setWatched(plan.watches);
        aerials = new Aerial[plan.aerials.size()];
    }

    Household household() {
        return household;
    }

    Map<String, Long> overflows() {
        Map<String, Long> all = new TreeMap<>(household.overflows());
        all.putAll(hubLayer.overflows());
        return all;
    }

    Channel channel() {
        return channel;
    }

    @Override
    public void openTuner(int tuner) {
        aerials[tuner] = channel.addAerial(Broadcast.PROGRAM_NUMBER);
    }

    @Override
    public void closeTuner(int tuner) {
        aerials[tuner].close();
    }

    @Override
    public void onPacket(int tuner, byte[] bytes, int offset, long nowNanos) {
        aerials[tuner].onPacket(bytes, offset, nowNanos);
    }

    @Override
    public void onTimer(long nowNanos) {
        household.onTimer(nowNanos);
        hubLayer.onTimer(nowNanos);
    }

    @Override
    public long nextTimerNanos(long nowNanos) {
        return Math.min(household.nextTimerNanos(nowNanos), hubLayer.nextTimerNanos(nowNanos));
    }

    @Override
    public LinkListener listener(Lane lane) {
        return lane == Lane.HUB ? hubLayer.hubLane() : hubLayer;
    }
}
