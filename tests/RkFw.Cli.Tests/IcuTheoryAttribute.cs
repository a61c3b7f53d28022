using System.Text;

namespace RkFw.Cli.Tests;

public sealed class IcuTheoryAttribute : TheoryAttribute
{
    public IcuTheoryAttribute() => Skip = "é".Normalize(NormalizationForm.FormD).Length == 2 ? null : "Needs a runtime with ICU.";
}
