namespace RkFw.Cli;

/// <summary>The general statements under which the page's summary counts the claims.</summary>
internal static class Topics
{
    public const string Smoothing = "Both proposed methods zig-zag less, and keep closer to their flows",
        EasyCases = "A vertex and a disc's edge are easy cases, and the inside is with line search",
        VanillaIsSlow = "In the hard cases vanilla's gap falls as 1/k, with or without line search",
        NoAcceleration = "Momentum, extrapolation and averaged gradients do not beat 1/k",
        Averaging = "Averaging improves the gap's rate",
        AveragingValue = "Averaging improves the rate of f − f*",
        AveragingBounds = "Averaging meets its proved bounds, and s̄ − x decays",
        FlowBound = "The flow keeps under its bound until discretisation error takes over",
        SecondStage = "Discretisation error holds f − f* to 1/k",
        SchemesAreSlow = "No Runge-Kutta scheme beats 1/k",
        OtherMultistep = "Nor do other multistep methods beat 1/k",
        Cascade = "Our addition: a third average leaves a smaller gap than Lookahead",
        ConstantFactor = "Multistep gains a constant factor for equally many gradients",
        Away = "Away steps are faster than averaging",
        Support = "The support is found almost at once",
        Screening = "Averaging helps screening",
        Weights = "The printed weights z are right, and decay",
        Feasibility = "Almost all schemes meet the feasibility condition",
        EnergyByStep = "Zig-zag energy falls with the time step as printed",
        EnergyByScheme = "RK4 cuts zig-zag energy as printed",
        Lookahead = "Our addition: Lookahead's gap falls as about 1/k² on the 1-norm ball, and gains nothing on a disc";
}
