// What xtask/stage.js fills in when it bundles the scripts.

/** The text of each file in `lessons/`, by its name. */
declare const BUILT_IN_LESSONS: Record<string, string>;
/** The folder of this build. Only the service worker has it. */
declare const BUILD_FOLDER: string;
/** The length in bytes of each file in that folder, by its name. Only the service worker has them. */
declare const BUILD_FILES: Record<string, number>;
