namespace RkFw;

internal static class RankConsole
{
    /// <summary>
    /// Open MPI gives each rank a pseudo-terminal, to which .NET would send control codes as the console is first used. They would
    /// end up in front of the job's output.
    /// </summary>
    public static void KeepPlain()
    {
        if (Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE") is not null)
            Environment.SetEnvironmentVariable("TERM", "dumb");
    }
}
