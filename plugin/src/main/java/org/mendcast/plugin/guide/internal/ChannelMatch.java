package org.mendcast.plugin.guide.internal;

import java.util.List;

/**
 * What one XMLTV file has for a channel of the lineup.
 *
 * @param id empty if nothing matched
 * @param candidates the file's channels that it might be, the likeliest first
 */
public record ChannelMatch(String id, Reason reason, List<XmltvChannel> candidates) {
    /** Why it matched, or why not. The most telling come first. */
    public enum Reason {
        CHOSEN("It was chosen by hand."),
        NAME_AND_NUMBER("It has the same name and number."),
        NAME("It has the same name."),
        SIMILAR_NAME("It has the same name, but for a suffix such as HD."),
        NUMBER("It has the same number."),
        DECLINED("It was set to take no XMLTV."),
        AMBIGUOUS("The evidence fits more than one channel, so none was taken. Choose one."),
        CONTRADICTED("A channel has its name or its number, but seems to be another. Choose it if it is right."),
        NO_PROGRAMMES("The channel that fits has no programmes."),
        CHOSEN_NOT_FOUND("No channel has the id that was chosen. Choose another."),
        NOT_FOUND("No channel has its name or number.");

        private final String sentence;

        Reason(String sentence) {
            this.sentence = sentence;
        }

        public String sentence() {
            return sentence;
        }
    }
}
