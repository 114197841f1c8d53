//! A solution for programs to read: CSV, JSON, Parquet, VTK and NumPy's format.

use std::io::{self, Write};

use npyz::WriterBuilder;
use polars::prelude::{Column, DataFrame};
use serde::Serialize;
use serde_json::{Value, json};

use super::columns::{Destination, write_frame};
use super::solved::Solved;
use super::{SCHEMA, escape};
use crate::solver::Trace;

impl Solved {
    /// The coordinates of every node, in the order of the values.
    fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        let [xs, ys, zs] = [0, 1, 2].map(|axis| self.solution.positions(axis));
        (0..self.solution.values.len()).map(move |index| {
            [xs[index % xs.len()], ys[index / xs.len() % ys.len()], zs[index / xs.len() / ys.len()]]
        })
    }

    /// All but the values at the nodes.
    fn details(&self) -> Value {
        let trace = |trace: &Trace| {
            let mut entry = json!({ "u_left": trace.u[0], "u_right": trace.u[1], "flux_left": trace.flux[0], "flux_right": trace.flux[1] });
            self.axes()
                .iter()
                .zip(trace.point)
                .for_each(|(&axis, position)| entry[axis] = position.into());
            entry
        };
        json!({
            "schema": SCHEMA,
            "version": env!("CARGO_PKG_VERSION"),
            "name": self.model.name,
            "scheme": self.scheme,
            "problem": self.problem,
            "cells": self.solution.cells,
            "iterations": self.solution.iterations(),
            "error_estimate": self.estimate.as_ref().map(|estimate| estimate.max),
            "second_grid": self.estimate.as_ref().map(|estimate| &estimate.cells),
            "interfaces": self.fluxes.at_interfaces.iter().flatten().map(trace).collect::<Value>(),
        })
    }

    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.axes().iter().chain(&["u", "flux"]))?;
        for ((point, &u), &flux) in
            self.points().zip(&self.solution.values).zip(&self.fluxes.at_nodes)
        {
            writer.serialize((&point[..self.axes().len()], u, flux)).map_err(
                |error| match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => io::Error::other(format!("{other:?}")),
                },
            )?;
        }
        writer.flush()
    }

    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten)]
            details: Value,
            #[serde(flatten)]
            nodes: std::collections::BTreeMap<&'a str, Vec<f64>>,
            u: &'a [f64],
            flux: &'a [f64],
        }
        let nodes = self
            .axes()
            .iter()
            .enumerate()
            .map(|(axis, &name)| (name, self.solution.positions(axis)))
            .collect();
        serde_json::to_writer(
            &mut *out,
            &Whole {
                details: self.details(),
                nodes,
                u: &self.solution.values,
                flux: &self.fluxes.at_nodes,
            },
        )?;
        writeln!(out)
    }

    pub fn write_parquet(&self, out: &mut dyn Write) -> io::Result<()> {
        crate::solver::memory::require(
            32.0 * ((self.axes().len() + 2) * self.solution.values.len()) as f64,
        )
        .map_err(io::Error::other)?;
        let coordinate = |(axis, &name): (usize, &&str)| {
            Column::new(name.into(), self.points().map(|point| point[axis]).collect::<Vec<_>>())
        };
        let fields = [
            Column::new("u".into(), &self.solution.values),
            Column::new("flux".into(), &self.fluxes.at_nodes),
        ];
        let frame = DataFrame::new_infer_height(
            self.axes().iter().enumerate().map(coordinate).chain(fields).collect(),
        );
        write_frame(frame, Destination::Parquet, Some(self.details().to_string()), out)
    }

    /// The legacy binary format, which every version of ParaView reads.
    pub fn write_vtk(&self, out: &mut dyn Write) -> io::Result<()> {
        let ticks = [0, 1, 2].map(|axis| self.solution.ticks(axis));
        let triple = |get: fn(crate::solver::mesh::Ticks) -> String, absent: &str| {
            ticks.map(|ticks| ticks.map_or(absent.into(), get)).join(" ")
        };
        // The title is limited to 256 bytes.
        let name: String = escape::one_line(&self.model.name).chars().take(48).collect();
        writeln!(
            out,
            "# vtk DataFile Version 3.0\njumpwise schema {SCHEMA}, scheme {}, case {name}\nBINARY\nDATASET STRUCTURED_POINTS",
            self.scheme
        )?;
        writeln!(out, "DIMENSIONS {}", triple(|ticks| (ticks.cells + 1).to_string(), "1"))?;
        writeln!(out, "ORIGIN {}", triple(|ticks| format!("{:?}", ticks.start), "0"))?;
        writeln!(out, "SPACING {}", triple(|ticks| format!("{:?}", ticks.h), "1"))?;
        writeln!(out, "POINT_DATA {}", self.solution.values.len())?;
        for (name, values) in [("u", &self.solution.values), ("flux", &self.fluxes.at_nodes)] {
            writeln!(out, "SCALARS {name} double 1\nLOOKUP_TABLE default")?;
            values.iter().try_for_each(|value| out.write_all(&value.to_be_bytes()))?;
            writeln!(out)?;
        }
        Ok(())
    }

    /// u alone, indexed `[i, j, k]` along x, y and z.
    pub fn write_npy(&self, out: &mut dyn Write) -> io::Result<()> {
        let shape: Vec<u64> = self.solution.cells.iter().map(|&cells| cells as u64 + 1).collect();
        let order = if shape.len() == 1 { npyz::Order::C } else { npyz::Order::Fortran };
        let mut writer = npyz::WriteOptions::new()
            .default_dtype()
            .shape(&shape)
            .order(order)
            .writer(out)
            .begin_nd()?;
        writer.extend(self.solution.values.iter().copied())?;
        writer.finish()
    }
}
