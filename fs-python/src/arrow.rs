//! The rows of a table as Arrow's record batches, exported by its C stream interface.

use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, Int64Builder, StringBuilder};
use arrow_array::cast::AsArray;
use arrow_array::ffi::FFI_ArrowSchema;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::types::Int64Type;
use arrow_array::{ArrayRef, RecordBatch, RecordBatchIterator};
use arrow_schema::{ArrowError, DataType, Field, Schema, SchemaRef};
use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use tei_fs::Error;
use tei_fs::corpus::{Columns, Event, Matches, Query, Sink};

use crate::messages::{OnFault, OrRaise};
use crate::waiting::{Appetite, Reader};

/// A batch ends at whichever of these it reaches first.
const ROWS_PER_BATCH: usize = 1 << 15;
const BYTES_PER_BATCH: usize = 4 << 20;

enum ColumnBuilder {
    Text(StringBuilder),
    Integer(Int64Builder),
}

impl ColumnBuilder {
    fn new(field: &Field) -> Self {
        match field.data_type() {
            DataType::Int64 => Self::Integer(Int64Builder::new()),
            _ => Self::Text(StringBuilder::new()),
        }
    }

    /// Fails for a cell that should be an integer, which a word's own attribute of that name can cause.
    fn push(&mut self, cell: &str) -> Result<(), std::num::ParseIntError> {
        let cell = Some(cell).filter(|cell| !cell.is_empty());
        match self {
            Self::Text(builder) => builder.append_option(cell),
            Self::Integer(builder) => builder.append_option(cell.map(str::parse).transpose()?),
        }
        Ok(())
    }

    /// Gives the cells so far. The next batch is likely to be as large, so it starts with that much room.
    fn finish(&mut self) -> ArrayRef {
        match self {
            Self::Text(builder) => {
                let bytes = builder.values_slice().len();
                let next = StringBuilder::with_capacity(builder.len(), bytes + bytes / 16);
                Arc::new(std::mem::replace(builder, next).finish())
            }
            Self::Integer(builder) => Arc::new(builder.finish()),
        }
    }
}

/// Fills batches on the threads that read the words, so that no row has to travel by itself.
struct BatchWriter {
    schema: SchemaRef,
    columns: Columns,
    builders: Vec<ColumnBuilder>,
    rows: usize,
    bytes: usize,
}

impl BatchWriter {
    fn new(schema: &SchemaRef, columns: &Columns) -> Self {
        let builders = schema.fields().iter().map(|field| ColumnBuilder::new(field)).collect();
        Self { schema: Arc::clone(schema), columns: columns.clone(), builders, rows: 0, bytes: 0 }
    }

    fn write_document(&mut self, matches: &mut Matches<'_>, sink: &mut Sink<'_, RecordBatch>) -> Result<(), Error> {
        let outcome = matches.each_word_in_relay(sink, |word, sink| {
            self.columns.each_cell(word, |index, cell| {
                self.bytes += cell.len();
                if self.builders[index].push(cell).is_err() {
                    let error = Error::data(format!("a column of integers has the cell {cell:?}"));
                    sink.report(Event::Failure(error));
                }
            });
            self.rows += 1;
            if self.rows >= ROWS_PER_BATCH || self.bytes >= BYTES_PER_BATCH {
                self.send(sink);
            }
        });
        self.send(sink);
        outcome
    }

    fn send(&mut self, sink: &mut Sink<'_, RecordBatch>) {
        if self.rows == 0 {
            return;
        }
        self.rows = 0;
        self.bytes = 0;
        let arrays = self.builders.iter_mut().map(ColumnBuilder::finish).collect();
        match RecordBatch::try_new(Arc::clone(&self.schema), arrays) {
            Ok(batch) => sink.push(batch),
            Err(error) => sink.report(Event::Failure(Error::data(error.to_string()))),
        }
        sink.flush();
    }
}

/// One pass over the rows of a table.
struct Pass {
    rows: Rows,
    /// The work starts with the first batch, since some libraries open a stream only to see its columns.
    reader: Option<Reader<RecordBatch>>,
}

impl Pass {
    fn next_batch(&mut self, py: Python<'_>) -> PyResult<Option<RecordBatch>> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            None => self.reader.insert(self.rows.start()?),
        };
        let mut next = None;
        reader.read(py, |batch| {
            next = Some(batch);
            Appetite::Enough
        })?;
        Ok(next)
    }

    /// Another library may stop at any batch, so here a warning does not wait for its full count.
    fn next_batch_with_warnings(&mut self, py: Python<'_>) -> PyResult<Option<RecordBatch>> {
        let batch = self.next_batch(py)?;
        self.issue_warnings(py)?;
        Ok(batch)
    }

    fn issue_warnings(&mut self, py: Python<'_>) -> PyResult<()> {
        let Some(reader) = &mut self.reader else { return Ok(()) };
        if self.rows.chosen == Chosen::ByDefault {
            // The first pass has given its notes, and a default column that is empty is no mistake.
            reader.warnings.take_notes();
        }
        reader.warnings.take_new().issue(py)
    }
}

fn cell_text(column: &ArrayRef, row: usize) -> String {
    if column.is_null(row) {
        return String::new();
    }
    match column.as_string_opt::<i32>() {
        Some(texts) => texts.value(row).into(),
        None => column.as_primitive::<Int64Type>().value(row).to_string(),
    }
}

/// An exception as an error for the library that reads the stream, which can raise only its own.
fn for_other_library(py: Python<'_>, error: &PyErr) -> ArrowError {
    if error.is_instance_of::<PyKeyboardInterrupt>(py) {
        // We have taken the signal from Python, which must still get it. If this fails, the message remains.
        drop(py.import("_thread").and_then(|module| module.call_method0("interrupt_main")));
    }
    // The message travels as a C string.
    ArrowError::ExternalError(error.to_string().replace('\0', "\\0").into())
}

impl Iterator for Pass {
    type Item = Result<RecordBatch, ArrowError>;

    /// Another library calls this, perhaps on a thread of its own. A panic must not unwind into it.
    fn next(&mut self) -> Option<Self::Item> {
        let next = || {
            Python::try_attach(|py| self.next_batch_with_warnings(py).map_err(|error| for_other_library(py, &error)))
        };
        match std::panic::catch_unwind(std::panic::AssertUnwindSafe(next)) {
            Ok(Some(batch)) => batch.transpose(),
            Ok(None) => Some(Err(ArrowError::ExternalError("Python is shutting down".into()))),
            Err(_) => Some(Err(ArrowError::ExternalError("tei_fs has failed while it read the table".into()))),
        }
    }
}

fn stream_capsule<'py>(
    py: Python<'py>,
    schema: &SchemaRef,
    batches: impl Iterator<Item = Result<RecordBatch, ArrowError>> + Send + 'static,
) -> PyResult<Bound<'py, PyCapsule>> {
    let stream = FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(batches, Arc::clone(schema))));
    PyCapsule::new_with_value(py, stream, c"arrow_array_stream")
}

/// How a table has come by its columns.
#[derive(Clone, Copy, PartialEq)]
pub enum Chosen {
    ByName,
    ByDefault,
}

/// The rows of a table, which are read anew each time that they are wanted.
#[derive(Clone)]
#[pyclass(frozen, module = "tei_fs._native")]
pub struct Rows {
    query: Query,
    schema: SchemaRef,
    chosen: Chosen,
    on_fault: OnFault,
}

impl Rows {
    pub fn new(query: Query, names: &[String], chosen: Chosen, on_fault: OnFault) -> PyResult<Self> {
        if names.iter().any(|name| name.contains('\0')) {
            return Err(PyValueError::new_err("the name of a column cannot hold a null character"));
        }
        let columns = Columns::new(names).or_raise()?;
        let field = |(index, name): (usize, &str)| {
            Field::new(name, if columns.is_integer(index) { DataType::Int64 } else { DataType::Utf8 }, true)
        };
        let fields: Vec<Field> = columns.names().enumerate().map(field).collect();
        Ok(Self { query, schema: Arc::new(Schema::new(fields)), chosen, on_fault })
    }

    fn start(&self) -> PyResult<Reader<RecordBatch>> {
        let schema = Arc::clone(&self.schema);
        let columns = self.query.columns_named(schema.fields().iter().map(|field| field.name())).or_raise()?;
        let run = self.query.run(Some(columns.clone()), move || {
            let mut writer = BatchWriter::new(&schema, &columns);
            move |matches: &mut Matches<'_>, sink: &mut Sink<'_, RecordBatch>| writer.write_document(matches, sink)
        });
        Ok(Reader::new(run, self.on_fault))
    }

    fn pass(&self) -> Pass {
        Pass { rows: self.clone(), reader: None }
    }
}

#[pymethods]
impl Rows {
    /// The columns, as a capsule of Arrow's C data interface.
    fn schema<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let schema = FFI_ArrowSchema::try_from(&*self.schema).map_err(|error| PyValueError::new_err(error.to_string()));
        PyCapsule::new_with_value(py, schema?, c"arrow_schema")
    }

    /// A new pass over the rows, as a capsule of Arrow's C stream interface.
    fn stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        stream_capsule(py, &self.schema, self.pass())
    }

    /// Reads all rows now, so that an error is raised as ours and not as another library's.
    fn read(&self, py: Python<'_>) -> PyResult<Batches> {
        let mut pass = self.pass();
        let mut batches = Vec::new();
        while let Some(batch) = pass.next_batch(py)? {
            batches.push(batch);
            py.check_signals()?;
        }
        pass.issue_warnings(py)?;
        Ok(Batches { schema: Arc::clone(&self.schema), batches })
    }

    /// The cells of the first rows, as text.
    fn head(&self, py: Python<'_>, count: usize) -> PyResult<Vec<Vec<String>>> {
        let mut pass = self.pass();
        let mut rows = Vec::new();
        while rows.len() < count
            && let Some(batch) = pass.next_batch(py)?
        {
            for row in 0..batch.num_rows().min(count - rows.len()) {
                rows.push(batch.columns().iter().map(|column| cell_text(column, row)).collect());
            }
        }
        pass.issue_warnings(py)?;
        Ok(rows)
    }
}

/// The rows of a table, in memory.
#[pyclass(frozen, module = "tei_fs._native")]
pub struct Batches {
    schema: SchemaRef,
    batches: Vec<RecordBatch>,
}

#[pymethods]
impl Batches {
    /// The rows as a capsule of Arrow's C stream interface. The protocol lets us pass over a requested schema.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Py<PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        stream_capsule(py, &self.schema, self.batches.clone().into_iter().map(Ok))
    }
}
