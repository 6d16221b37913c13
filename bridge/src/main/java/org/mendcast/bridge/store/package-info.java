/** The data folder, and files in it that survive crashes, full disks and careless edits. */
@NullMarked
package org.mendcast.bridge.store;

import org.jspecify.annotations.NullMarked;
