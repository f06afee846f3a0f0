package io.cmhd.source;

import io.cmhd.model.Links;
import io.cmhd.model.ModelFile;
import io.cmhd.model.SourceDefinition;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/** Finds the files of a path, which names a file, a directory or a glob. */
public final class SourceFiles {
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");

  /** What lies beside data in a folder: notes, queries and checksums. */
  private static final Pattern COMPANION = Pattern.compile("(?i)readme.*|.*\\.(sql|md|crc)");

  private static final Pattern ESCAPES = Pattern.compile("(%\\p{XDigit}{2})+");
  private static final String DELTA_LOG = "_delta_log";

  private SourceFiles() {}

  /** As {@link #find}, but no file at all is an error. */
  public static List<Path> require(SourceDefinition.Files source) {
    List<Path> files = find(source);
    if (!files.isEmpty()) {
      return files;
    }
    if (WILDCARD.matcher(source.path()).find()) {
      throw SourceErrors.at(
          source.path(), "no file matches in " + source.directory().toAbsolutePath());
    }
    Path path = Links.normalize(source.directory().resolve(source.path()));
    throw SourceErrors.at(path, Files.isDirectory(path) ? "holds no files" : "no such file");
  }

  /** The path as it is written, if there is such a file or folder. */
  public static Optional<Path> literal(SourceDefinition.Files source) {
    try {
      return Optional.of(source.directory().resolve(source.path())).filter(Files::exists);
    } catch (InvalidPathException e) {
      return Optional.empty();
    }
  }

  public static boolean isDeltaTable(Path folder) {
    return Files.isDirectory(folder.resolve(DELTA_LOG));
  }

  /** The commits and checkpoints of a Delta table, in order of name. */
  public static List<Path> deltaLog(Path table) {
    return matching(table.resolve(DELTA_LOG), "[0-9]*.{json,parquet}");
  }

  /** A name in which Hive or a URI has written some bytes as %20. */
  public static String unescape(String name) {
    return ESCAPES
        .matcher(name)
        .replaceAll(
            bytes ->
                Matcher.quoteReplacement(URLDecoder.decode(bytes.group(), StandardCharsets.UTF_8)));
  }

  /**
   * The files in order of name. A path that exists as written is never taken for a glob. Those of a
   * Delta table are its log's, which changes whenever its rows do.
   */
  public static List<Path> find(SourceDefinition.Files source) {
    String path = source.path();
    Matcher wildcard = WILDCARD.matcher(path);
    boolean isGlob = wildcard.find();
    try {
      Path literal = source.directory().resolve(path);
      if (Files.isDirectory(literal)) {
        return isDeltaTable(literal) ? deltaLog(literal) : matching(literal, "**");
      }
      if (Files.isRegularFile(literal)) {
        return List.of(literal);
      }
      if (Files.exists(literal)) {
        throw SourceErrors.at(literal, "is not a regular file; a source is read more than once");
      }
    } catch (InvalidPathException e) {
      // Windows allows no wildcard in a path.
      if (!isGlob) {
        throw SourceErrors.at(path, "is not a valid path: " + e.getReason());
      }
    }
    if (!isGlob) {
      return List.of();
    }
    int fixed = path.lastIndexOf('/', wildcard.start()) + 1;
    try {
      return matching(source.directory().resolve(path.substring(0, fixed)), path.substring(fixed));
    } catch (PatternSyntaxException | InvalidPathException e) {
      throw SourceErrors.at(path, "is neither a file nor a valid glob");
    }
  }

  private static List<Path> matching(Path root, String glob) {
    if (!Files.isDirectory(root)) {
      return List.of();
    }
    // As in a shell, **/ also stands for no directory at all.
    PathMatcher deep = root.getFileSystem().getPathMatcher("glob:" + glob);
    PathMatcher flat = root.getFileSystem().getPathMatcher("glob:" + glob.replace("**/", ""));
    int depth = glob.contains("**") ? Integer.MAX_VALUE : glob.split("/", -1).length;
    List<Path> found = new ArrayList<>();
    try {
      Files.walkFileTree(
          root,
          Set.of(FileVisitOption.FOLLOW_LINKS),
          depth,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes) {
              return folder.equals(root) || !isHiddenFolder(folder, glob)
                  ? FileVisitResult.CONTINUE
                  : FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) {
              Path relative = root.relativize(file);
              if (attributes.isRegularFile()
                  && (deep.matches(relative) || flat.matches(relative))
                  && !isHiddenFile(file, glob)) {
                found.add(file);
              }
              return FileVisitResult.CONTINUE;
            }
          });
    } catch (IOException e) {
      throw SourceErrors.unreadable(root, e);
    }
    return found.stream().sorted().toList();
  }

  /** Dot folders, Spark's _temporary and the like unless the glob names them, and stored cubes. */
  private static boolean isHiddenFolder(Path folder, String glob) {
    String name = folder.getFileName().toString();
    return name.startsWith(".")
        || (name.startsWith("_")
            && !name.contains("=")
            && !List.of(glob.split("/", -1)).contains(name))
        || isCube(folder);
  }

  private static boolean isCube(Path folder) {
    if (!Files.exists(folder.resolve("manifest"))) {
      return Files.isRegularFile(folder.resolve("lock"));
    }
    String[] names = folder.toFile().list();
    return names != null
        && Stream.of(names).anyMatch(name -> name.equals("lock") || name.endsWith(".segment"));
  }

  /** Dot files, Excel's locks, markers such as _SUCCESS, what goes with data, and models. */
  private static boolean isHiddenFile(Path file, String glob) {
    String name = file.getFileName().toString();
    return name.startsWith(".")
        || name.startsWith("~$")
        || (glob.endsWith("*") && (name.startsWith("_") || COMPANION.matcher(name).matches()))
        || isModel(file);
  }

  /** Whether a file is a model of cubes, rather than data. */
  public static boolean isModel(Path file) {
    if (!file.getFileName().toString().matches("(?i).*\\.(json|ya?ml)")) {
      return false;
    }
    try (InputStream input = Files.newInputStream(file)) {
      String head = new String(input.readNBytes(1 << 13), StandardCharsets.ISO_8859_1);
      return head.contains(ModelFile.FACTORY) && head.contains("schemas");
    } catch (IOException e) {
      throw SourceErrors.unreadable(file, e);
    }
  }
}
