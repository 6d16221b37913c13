package org.mendcast.plugin.guide;

/**
 * All that the guide has on one channel.
 *
 * @param iconUrl empty if there is none
 */
public record Listing(Schedule schedule, String iconUrl) {
    public static final Listing EMPTY = new Listing(Schedule.EMPTY, "");
}
