package io.cmhd.infer;

import io.cmhd.model.Column;
import io.cmhd.model.ColumnType;
import io.cmhd.model.CubeDefinition.Dimension;
import io.cmhd.model.CubeDefinition.Field;
import io.cmhd.model.CubeException;
import io.cmhd.model.CubeLayout;
import io.cmhd.model.Names;
import io.cmhd.model.SourceDefinition;
import io.cmhd.source.Progress;
import io.cmhd.source.Source;
import io.cmhd.source.SourceErrors;
import io.cmhd.source.csv.DelimitedSource;
import io.cmhd.source.text.ColumnEvidence;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Drafts a cube for some files. Types come from all rows, roles and hierarchies from a sample. */
public final class ModelInference {
  private final SourceStudy study;

  private ModelInference(SourceStudy study) {
    this.study = study;
  }

  /**
   * Reads the files and drafts their cube.
   *
   * @param declared types that are not to be inferred
   * @param omitted columns to leave out
   */
  public static ModelDraft infer(
      SourceDefinition.Files files,
      Map<String, ColumnType> declared,
      List<String> omitted,
      Progress progress) {
    SourceStudy study = new SourceStudy(files, declared, progress);
    ModelInference inference = new ModelInference(study);
    Source source = study.open();
    for (String name : Stream.concat(declared.keySet().stream(), omitted.stream()).toList()) {
      if (Names.indexOf(name, source.names()) < 0) {
        throw SourceErrors.at(
            files.describe(),
            "has no column " + SourceErrors.quote(name) + Names.suggest(name, source.names()));
      }
    }
    List<Integer> wanted =
        inference.readable(
            source, Stream.concat(omitted.stream(), files.keys().omitted().stream()).toList());
    List<String> leftOut = new ArrayList<>(source.names());
    leftOut.removeAll(wanted.stream().map(source.names()::get).toList());
    RowSample sample = inference.sample(source, wanted);
    List<ColumnProfile> profiles = sample.profiles();
    if (study.restoreWholeNumbers(profiles)) {
      source = study.reopen();
      profiles = inference.sample(source, wanted).profiles();
    }
    if (source instanceof DelimitedSource && study.findMoments(profiles)) {
      try {
        Source timed = study.reopen();
        profiles = inference.sample(timed, wanted).profiles();
        source = timed;
      } catch (CubeException noMoment) {
        study.forgetMoments();
      }
    }
    if (!leftOut.isEmpty()) {
      study.keys.put("omit", leftOut);
    }
    if (!files.keys().has("widen")) {
      study.keys.put("widen", true);
    }
    return inference.draft(source, wanted, profiles, sample.total(), declared.keySet());
  }

  private RowSample sample(Source source, List<Integer> wanted) {
    // Starting over costs init only time, and the model will hold the wider type.
    return Source.untilTypesSettle(
        Progress.NONE,
        () -> {
          RowSample sample = new RowSample(source.columns(wanted));
          source.read(wanted, study, sample);
          return sample;
        });
  }

  private List<Integer> readable(Source source, List<String> omitted) {
    List<Integer> wanted = new ArrayList<>();
    for (int column = 0; column < source.names().size(); column++) {
      if (Names.indexOf(source.names().get(column), omitted) >= 0) {
        continue;
      }
      try {
        source.columns(List.of(column));
        wanted.add(column);
      } catch (CubeException unsupported) {
        // In delimited text it is an ambiguity, which the user can settle.
        if (source instanceof DelimitedSource || source.names().size() == 1) {
          throw unsupported;
        }
        study.notes.add("left out: " + unsupported.getMessage());
      }
    }
    return wanted;
  }

  private ModelDraft draft(
      Source source,
      List<Integer> wanted,
      List<ColumnProfile> profiles,
      long rows,
      Set<String> declared) {
    if (source instanceof DelimitedSource delimited) {
      study.recordSpelling(delimited, wanted);
    }
    Map<ColumnRole, List<ColumnProfile>> roles = new EnumMap<>(ColumnRole.class);
    List<Column> typed = new ArrayList<>();
    for (int slot = 0; slot < profiles.size(); slot++) {
      ColumnProfile column = profiles.get(slot);
      boolean isDeclared = Names.indexOf(column.name(), List.copyOf(declared)) >= 0;
      // Parquet's writers must give a column of NULLs some type, which a later file may not share.
      boolean isUntyped =
          column.filled == 0
              && !isDeclared
              && (column.type().isText() || !(source instanceof DelimitedSource));
      roles
          .computeIfAbsent(
              isUntyped ? ColumnRole.DETAIL : ColumnRole.of(column, rows),
              role -> new ArrayList<>())
          .add(column);
      if (!isUntyped) {
        typed.add(column.column);
      }
      if (!isDeclared && isNearlyTyped(column)) {
        source
            .whyText(wanted.get(slot))
            .ifPresent(why -> study.notes.add(column.name() + " is text: " + why));
      }
    }
    List<Dimension> dimensions = dimensions(roles, source.names());
    List<String> measures =
        roles.getOrDefault(ColumnRole.MEASURE, List.of()).stream()
            .map(ColumnProfile::name)
            .toList();
    Set<String> placed =
        dimensions.stream().flatMap(ModelInference::names).collect(Collectors.toSet());
    List<String> details =
        profiles.stream()
            .map(ColumnProfile::name)
            .filter(name -> !placed.contains(name) && !measures.contains(name))
            .toList();
    return new ModelDraft(
        rows, study.keys, typed, dimensions, measures, details, List.copyOf(study.notes));
  }

  /** Calendars first, then the others in the order of the source. */
  private static List<Dimension> dimensions(
      Map<ColumnRole, List<ColumnProfile>> roles, List<String> names) {
    List<ColumnProfile> categories =
        new ArrayList<>(roles.getOrDefault(ColumnRole.CATEGORY, List.of()));
    Calendars calendars = new Calendars(categories, names);
    List<Dimension> dimensions = new ArrayList<>();
    for (ColumnProfile date : roles.getOrDefault(ColumnRole.DATE, List.of())) {
      dimensions.add(calendars.ofDate(date));
    }
    dimensions.addAll(calendars.ofParts());
    Hierarchies.find(categories).stream()
        .sorted(Comparator.comparingInt(dimension -> names.indexOf(dimension.name())))
        .forEach(dimensions::add);
    return dimensions.stream().limit(CubeLayout.MAX_DIMENSIONS).toList();
  }

  /** Whether a text column is numbers or dates, but for a few rows. */
  private static boolean isNearlyTyped(ColumnProfile column) {
    if (!column.type().isText() || ColumnRole.isPostcode(column.name())) {
      return false;
    }
    Collection<Object> some = column.distinct.subList(0, Math.min(100, column.distinct.size()));
    return 2 * some.stream().filter(ModelInference::isTyped).count() > some.size();
  }

  private static boolean isTyped(Object value) {
    char[] text = value.toString().strip().toCharArray();
    ColumnEvidence alone = new ColumnEvidence();
    if (text.length > 0) {
      alone.add(text, 0, text.length);
    }
    return alone.hasValues && !alone.isText();
  }

  private static Stream<String> names(Dimension dimension) {
    return Stream.concat(dimension.levels().stream(), dimension.attributes().stream())
        .map(Field::name);
  }
}
