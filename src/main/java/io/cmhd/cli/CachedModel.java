package io.cmhd.cli;

import io.cmhd.infer.ModelDraft;
import io.cmhd.model.CubeException;
import io.cmhd.model.FileFailures;
import io.cmhd.source.SourceFiles;
import io.cmhd.source.open.Sources;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import java.util.UUID;

/**
 * The model of a data file, folder or glob that a user names without having written one.
 *
 * <p>Each path has a folder in the user's cache, with the model that {@code init} would write, its
 * cube, and a fingerprint of the data. Once the fingerprint differs the model is inferred again,
 * since the columns may have changed too, and the next connection builds the cube again.
 */
final class CachedModel {
  /** The system property that names the cache, in place of the platform's folder. */
  static final String CACHE_PROPERTY = "cmhd.cache";

  private static final int LONGEST_NAME = 40;

  private final String path;
  private final String cubeName;
  private final InferenceOptions inference;
  private final Path folder;

  private CachedModel(String file, InferenceOptions inference) {
    this.path = absolute(file);
    this.cubeName = inference.cubeName(file);
    this.inference = inference;
    String name = cubeName.replaceAll("\\W", "_");
    UUID key =
        UUID.nameUUIDFromBytes((path + inference.asTyped()).getBytes(StandardCharsets.UTF_8));
    this.folder =
        cache()
            .resolve(
                name.substring(0, Math.min(name.length(), LONGEST_NAME))
                    + "-"
                    + Long.toHexString(key.getLeastSignificantBits()));
  }

  /**
   * The model file for a command's {@code FILE}, which may also be a model itself. The cube is not
   * built yet: {@link ModelOptions#buildMissing} or a connection does that.
   *
   * @param err hears what was decided about the data, where the cube is, and how to keep the model
   */
  static Path of(String file, InferenceOptions inference, PrintWriter err) {
    if (new File(file).isFile() && SourceFiles.isModel(Path.of(file))) {
      return Path.of(file);
    }
    SourceFiles.require(inference.source(file));
    CachedModel cached = new CachedModel(file, inference);
    Path model = cached.refresh(err);
    err.printf(
        "%s is the table %s, cached in %s%nTo keep its model: cmhd init %s%s%n",
        file,
        cached.cubeName.matches("[A-Za-z_]\\w*") ? cached.cubeName : '"' + cached.cubeName + '"',
        cached.folder,
        Arguments.quoted(file),
        inference.asTyped());
    err.flush();
    return model;
  }

  private Path refresh(PrintWriter err) {
    Path model = folder.resolve("model.json");
    Path stamp = folder.resolve("fingerprint");
    // Another release may infer another model.
    String fingerprint =
        new Main.Version().getVersion()[0]
            + " "
            + Sources.fingerprint(inference.source(path)).orElse("");
    try {
      if (Files.exists(model)
          && Files.exists(stamp)
          && Files.readString(stamp).equals(fingerprint)) {
        return model;
      }
      createFolder();
      ModelDraft draft = inference.infer(path, err);
      draft.notes().forEach(note -> err.println("note: " + note));
      replace(model, inference.toJson(draft, cubeName, path));
      replace(stamp, fingerprint);
      return model;
    } catch (IOException e) {
      throw FileFailures.of(
          CubeException.Category.IO, "cannot use the cache (XDG_CACHE_HOME moves it)", folder, e);
    }
  }

  /** The cube is a copy of the data, so only its owner may look into the folder. */
  private void createFolder() throws IOException {
    Files.createDirectories(folder.resolveSibling(""));
    if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      Files.createDirectories(
          folder,
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    } else {
      Files.createDirectories(folder);
    }
  }

  /** Another process may be reading the file, and must not see half of it. */
  private void replace(Path file, String text) throws IOException {
    Path written = Files.writeString(Files.createTempFile(folder, "new", null), text);
    Files.move(written, file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** The path from the root. In a glob, the working directory's name must hold no wildcard. */
  private static String absolute(String file) {
    File given = new File(file);
    String here = Path.of("").toAbsolutePath().toString().replace(File.separatorChar, '/');
    String start = given.exists() ? here : here.replaceAll("[*?\\[\\]{}\\\\]", "\\\\$0");
    String rest = file.replace(File.separatorChar, '/').replaceFirst("^(\\./)+", "");
    return given.isAbsolute() ? rest : start.replaceFirst("/?$", "/") + rest;
  }

  private static Path cache() {
    String chosen = System.getProperty(CACHE_PROPERTY);
    if (chosen != null) {
      return Path.of(chosen).toAbsolutePath();
    }
    Path home = variable("HOME").orElse(Path.of(System.getProperty("user.home")).toAbsolutePath());
    boolean isMac = System.getProperty("os.name").startsWith("Mac");
    return variable("XDG_CACHE_HOME")
        .or(() -> variable("LOCALAPPDATA"))
        .orElse(home.resolve(isMac ? "Library/Caches" : ".cache"))
        .resolve("cmhd");
  }

  private static Optional<Path> variable(String name) {
    return Optional.ofNullable(System.getenv(name)).map(Path::of).filter(Path::isAbsolute);
  }
}
