package io.cmhd.model;

/** A named, typed column. Any column may hold NULL. */
public record Column(String name, ColumnType type) {}
