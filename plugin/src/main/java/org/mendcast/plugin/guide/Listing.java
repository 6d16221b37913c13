package org.mendcast.plugin.guide;

/**
 * All that the guide has on one channel.
 *
 * @param iconUrl empty if there is none
 * @param channelMarkup the elements outside the DTD that its XMLTV channel has
 */
public record Listing(Schedule schedule, String iconUrl, String channelMarkup) {
    public static final Listing EMPTY = new Listing(Schedule.EMPTY, "");

    public Listing(Schedule schedule, String iconUrl) {
        this(schedule, iconUrl, "");
    }
}
