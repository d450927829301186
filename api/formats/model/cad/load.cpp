/* A STEP or IGES file as one shape, with an assembly's parts in their places. The plain readers are used,
 * which never follow a reference to another file. */
#include "mesher.h"

#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESData_IGESModel.hxx>
#include <Interface_Check.hxx>
#include <Interface_Graph.hxx>
#include <STEPConstruct_ExternRefs.hxx>
#include <STEPConstruct_UnitContext.hxx>
#include <STEPControl_Reader.hxx>
#include <StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx.hxx>
#include <StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext.hxx>
#include <StepGeom_Placement.hxx>
#include <StepRepr_GlobalUnitAssignedContext.hxx>
#include <StepShape_ConnectedFaceSet.hxx>
#include <StepShape_Face.hxx>
#include <StepShape_ManifoldSolidBrep.hxx>
#include <StepShape_ShapeRepresentation.hxx>
#include <StepShape_ShellBasedSurfaceModel.hxx>
#include <TransferBRep.hxx>
#include <Transfer_Binder.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>

namespace {

using entity = Handle(Standard_Transient);

using entity_test = bool (*)(const entity &);

/* Flaws in colours, notes and the like are common, and only counted. One in what a face is made of would give
 * a wrong face, or crash the library. */
void check_entities(const Handle(Interface_InterfaceModel) & file, entity_test holds_faces,
                    cad_summary &summary) {
    Interface_Graph geometry(file);
    for (int i = 1; i <= file->NbEntities(); i++)
        if (holds_faces(file->Value(i)))
            geometry.GetFromEntity(file->Value(i), true);
    for (int i = 1; i <= file->NbEntities(); i++) {
        if (!file->Check(i, true)->HasFailed())
            continue;
        if (geometry.IsPresent(i))
            throw refusal{CAD_DAMAGED_FACES};
        summary.damaged_entities++;
    }
}

TopoDS_Shape transfer(XSControl_Reader &reader, const char *path, entity_test holds_faces,
                      cad_summary &summary) {
    if (reader.ReadFile(path) != IFSelect_RetDone)
        throw refusal{CAD_UNREADABLE};
    const Handle(Interface_InterfaceModel) file = reader.Model();
    check_entities(file, holds_faces, summary);
    reader.TransferRoots();
    const Handle(Transfer_TransientProcess) process = reader.WS()->TransferReader()->TransientProcess();
    for (int i = 1; i <= file->NbEntities() && !process.IsNull(); i++) {
        const Handle(Transfer_Binder) built = process->Find(file->Value(i));
        if (built.IsNull() || !built->Check()->HasFailed())
            continue;
        if (holds_faces(file->Value(i)) && TransferBRep::ShapeResult(built).IsNull())
            throw refusal{CAD_DAMAGED_FACES};
        summary.damaged_entities++;
    }
    return reader.OneShape();
}

/* A placement holds none, but may put a whole part in the wrong place. */
bool holds_step_faces(const entity &item) {
    return item->IsKind(STANDARD_TYPE(StepGeom_Placement)) || item->IsKind(STANDARD_TYPE(StepShape_Face)) ||
           item->IsKind(STANDARD_TYPE(StepShape_ConnectedFaceSet)) ||
           item->IsKind(STANDARD_TYPE(StepShape_ManifoldSolidBrep)) ||
           item->IsKind(STANDARD_TYPE(StepShape_ShellBasedSurfaceModel));
}

/* Surfaces, trimmed surfaces and faces, by their numbers in the IGES standard. */
bool holds_iges_faces(const entity &item) {
    const auto numbered = Handle(IGESData_IGESEntity)::DownCast(item);
    for (const int type : {114, 118, 120, 122, 128, 140, 143, 144, 510})
        if (!numbered.IsNull() && numbered->TypeNumber() == type)
            return true;
    return false;
}

Handle(StepRepr_GlobalUnitAssignedContext) units_of(const Handle(StepRepr_RepresentationContext) & context) {
    using with_units = StepGeom_GeometricRepresentationContextAndGlobalUnitAssignedContext;
    using with_uncertainty = StepGeom_GeomRepContextAndGlobUnitAssCtxAndGlobUncertaintyAssCtx;
    if (const auto found = Handle(with_units)::DownCast(context))
        return found->GlobalUnitAssignedContext();
    if (const auto found = Handle(with_uncertainty)::DownCast(context))
        return found->GlobalUnitAssignedContext();
    return nullptr;
}

/* The unit of the first shape that has one. */
double step_unit(const Interface_InterfaceModel &file) {
    for (int i = 1; i <= file.NbEntities(); i++) {
        const auto shape = Handle(StepShape_ShapeRepresentation)::DownCast(file.Value(i));
        const auto units = shape.IsNull() ? nullptr : units_of(shape->ContextOfItems());
        if (units.IsNull())
            continue;
        STEPConstruct_UnitContext factors;
        factors.ComputeFactors(units);
        if (factors.LengthDone() && factors.LengthFactor() > 0)
            return factors.LengthFactor();
    }
    return 1;
}

} // namespace

loaded_shape load_step(const char *path, cad_summary &summary) {
    STEPControl_Reader reader;
    const TopoDS_Shape shape = transfer(reader, path, holds_step_faces, summary);
    summary.damaged_entities += reader.Model()->GlobalCheck()->NbFails(); /* those that did not parse */
    STEPConstruct_ExternRefs references(reader.WS());
    references.LoadExternRefs();
    summary.outside_files = references.NbExternRefs();
    return {shape, step_unit(*reader.Model())};
}

loaded_shape load_iges(const char *path, cad_summary &summary) {
    IGESControl_Reader reader;
    reader.SetReadVisible(
        true); /* what is hidden in the CAD program is construction, and no part of the design */
    const TopoDS_Shape shape = transfer(reader, path, holds_iges_faces, summary);
    const double unit = reader.IGESModel()->GlobalSection().UnitValue();
    return {shape, unit > 0 ? unit : 1};
}
